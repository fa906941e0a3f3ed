package dev.larder.internal.cli.benchmark;

import dev.larder.internal.bench.Benchmark;
import dev.larder.internal.cli.terminal.Subcommand;
import dev.larder.internal.job.UserError;
import dev.larder.internal.launch.CommonSparkConf;
import dev.larder.internal.launch.Installation;
import dev.larder.internal.report.Hardware;
import dev.larder.internal.report.Result;
import dev.larder.internal.setup.Mode;
import dev.larder.internal.setup.Setup;
import dev.larder.internal.setup.Workload;
import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.Suite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code larder bench}: turns the options into a {@link Setup}, runs it and prints the result. */
@Command(
    name = "bench",
    description = "Time a suite's queries with and without Larder, and compare their rows.")
final class BenchCommand extends Subcommand {
  /** The share of the machine's memory that the heaps may take if the modes take turns unasked. */
  private static final double HEAP_SHARE = 0.75;

  @Option(
      names = "--queries",
      paramLabel = "NAME",
      split = ",",
      description =
          "Names (q19, point), groups (star, lookups, all) or .sql files. Default: the suite's own choice.")
  @Nullable List<String> queries;

  @Option(
      names = "--modes",
      paramLabel = "MODE",
      split = ",",
      description =
          "Any of stock, larder, raw, index, comet, limit, stock-parquet and larder-parquet. Default: stock,larder, and on a table format the last two as well.")
  @Nullable List<Mode> modes;

  @Option(
      names = "--index-columns",
      paramLabel = "COLUMN",
      split = ",",
      description =
          "Those of store_sales that get a B-tree in the index mode. Default: ss_ticket_number,ss_net_paid,ss_customer_sk.")
  List<String> indexedColumns = List.of("ss_ticket_number", "ss_net_paid", "ss_customer_sk");

  @Mixin WorkloadOptions workload = new WorkloadOptions();

  @Mixin ScheduleOptions schedule = new ScheduleOptions();

  @Option(
      names = "--cache-size",
      paramLabel = "SIZE",
      description = "Larder's capacity. Default: ${DEFAULT-VALUE}.")
  String cacheSize = "32g";

  @Option(
      names = "--cache-dir",
      paramLabel = "DIR",
      description = "Make the cache's folder in here, and not in the temporary folder.")
  @Nullable Path cacheParent;

  @Option(
      names = "--conf",
      paramLabel = "KEY=VALUE",
      description = "A Spark setting for every mode. Repeatable.")
  Map<String, String> conf = new LinkedHashMap<>();

  @Option(
      names = "--jvm-option",
      paramLabel = "OPTION",
      description = "A JVM option for every mode. Repeatable.")
  List<String> jvmOptions = new ArrayList<>();

  @Option(names = "--jfr", description = "Write a flight recording of each mode.")
  boolean jfr;

  @Option(
      names = "--take-turns",
      description =
          "Keep all modes' JVMs alive, and run one query of each in turn. This is the default if their heaps fit in memory.")
  boolean takeTurns;

  @Option(names = "--one-by-one", description = "Run each mode to its end before the next starts.")
  boolean oneByOne;

  @Option(
      names = "--reuse-stock",
      paramLabel = "DIR",
      description = "Take stock Spark's times and rows from the output of an earlier run.")
  @Nullable Path reusedStock;

  @Option(
      names = "--generate-only",
      description = "Generate the tables that the queries need, and stop.")
  boolean generateOnly;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "For result.json, chart.svg and the logs. Default: ${DEFAULT-VALUE}.")
  Path output = Path.of("larder-bench");

  @Override
  public Integer call() throws IOException, InterruptedException {
    Setup setup = setup();
    Consumer<String> progress = startProgressLog();
    Benchmark benchmark =
        new Benchmark(Installation.current(), setup, output.toAbsolutePath(), progress);
    if (generateOnly) {
      benchmark.generate();
      out().println("The tables are in " + setup.workload().data().folder());
      return ExitCode.OK;
    }
    progress.accept(setup.workload().describe());
    Result result = benchmark.run();
    out().println();
    out().println(new TextReport(result).text());
    out().println("Wrote result.json and chart.svg to " + output);
    return result.problems().isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private Setup setup() throws IOException {
    for (String key : conf.keySet()) {
      if (!key.startsWith("spark.")) {
        throw new UserError(
            "--conf "
                + key
                + " is not a Spark setting. For one of Hadoop's, give spark.hadoop."
                + key
                + ".");
      }
      if (key.equals(CommonSparkConf.CACHE_DIR) || key.equals(CommonSparkConf.CACHE_SIZE)) {
        throw new UserError(
            "The benchmark sets " + key + " itself. Use --cache-dir and --cache-size.");
      }
    }
    if (cacheParent != null && !(Files.isDirectory(cacheParent) && Files.isWritable(cacheParent))) {
      throw new UserError(
          "--cache-dir " + cacheParent + " is not a writable folder. Create it first.");
    }
    Workload chosen = workload.workload();
    Suite suite = chosen.data().suite();
    List<Mode> compared = modesOn(suite, chosen.data().format());
    return new Setup(
        chosen,
        Objects.requireNonNullElse(queries, suite.defaultQueries()),
        compared,
        indexedColumns,
        schedule.schedule(),
        OptionChecks.size("--cache-size", cacheSize),
        cacheParent == null ? null : cacheParent.toString(),
        conf,
        jvmOptions,
        jfr,
        takesTurns(chosen, compared.size()),
        reusedStock == null ? null : reusedStock.toString());
  }

  private List<Mode> modesOn(Suite suite, DataFormat format) {
    if (modes == null) {
      return format.isTableFormat()
          ? List.of(Mode.STOCK, Mode.LARDER, Mode.STOCK_PARQUET, Mode.LARDER_PARQUET)
          : List.of(Mode.STOCK, Mode.LARDER);
    }
    if (modes.isEmpty()) {
      throw new UserError("--modes names no mode. Give some of " + List.of(Mode.values()) + ".");
    }
    if (modes.contains(Mode.INDEX) && !suite.isTpcds()) {
      throw new UserError(
          "The mode index needs store_sales, which --suite "
              + suite
              + " lacks. Leave out that mode.");
    }
    if (modes.contains(Mode.INDEX) && format.isTableFormat()) {
      throw new UserError(
          "The mode index needs plain files, and --format is " + format + ". Leave out that mode.");
    }
    for (Mode mode : modes) {
      if (mode.isParquetBaseline() && !format.isTableFormat()) {
        throw new UserError(
            "The mode "
                + mode
                + " is a baseline for a table format, and --format is "
                + format
                + ". Give --format delta or --format iceberg, or leave out that mode.");
      }
    }
    return modes.stream().distinct().sorted().toList();
  }

  private boolean takesTurns(Workload chosen, int jvms) throws IOException {
    if (takeTurns && oneByOne) {
      throw new UserError("--one-by-one contradicts --take-turns. Give only one.");
    }
    double heaps = jvms * OptionChecks.bytesOf(chosen.heap());
    return takeTurns || (!oneByOne && heaps <= HEAP_SHARE * Hardware.ofThisMachine().memoryBytes());
  }
}
