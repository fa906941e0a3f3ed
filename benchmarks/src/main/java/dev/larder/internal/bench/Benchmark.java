package dev.larder.internal.bench;

import dev.larder.internal.job.Job;
import dev.larder.internal.job.JobReport;
import dev.larder.internal.job.Json;
import dev.larder.internal.job.Phase;
import dev.larder.internal.job.Round;
import dev.larder.internal.launch.CommonSparkConf;
import dev.larder.internal.launch.FormatJars;
import dev.larder.internal.launch.Installation;
import dev.larder.internal.launch.LocalS3;
import dev.larder.internal.launch.LocalSpark;
import dev.larder.internal.launch.Locations;
import dev.larder.internal.launch.MiniCluster;
import dev.larder.internal.launch.WorkFolder;
import dev.larder.internal.objectstore.StoreSpeed;
import dev.larder.internal.report.Chart;
import dev.larder.internal.report.Result;
import dev.larder.internal.setup.Mode;
import dev.larder.internal.setup.Setup;
import dev.larder.internal.setup.Source;
import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.DataSet;
import dev.larder.internal.suite.Query;
import dev.larder.internal.suite.Suite;
import dev.larder.internal.suite.Tables;
import dev.larder.internal.suite.Variant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One benchmark run: generates the data, runs each mode, and writes the result's files. */
public record Benchmark(
    Installation installation, Setup setup, Path output, Consumer<String> progress) {
  public void generate() throws IOException, InterruptedException {
    try (WorkFolder workFolder = new WorkFolder()) {
      // A table format's missing jars fail before any slow work.
      new FormatJars(installation, workFolder, progress)
          .of(setup.workload().data().format(), installation.usualLine());
      generate(new LocalSpark(installation, workFolder), queries());
    }
  }

  public Result run() throws IOException, InterruptedException {
    List<Query> queries = queries();
    Map<Mode, JobReport> reports = new EnumMap<>(Mode.class);
    if (setup.reusedStock() != null) {
      reports.put(
          Mode.STOCK,
          EarlierRun.stockReport(Path.of(setup.reusedStock()), setup.workload(), queries));
    }
    List<Mode> modes = setup.modes().stream().filter(mode -> !reports.containsKey(mode)).toList();
    EarlierRun.prepareOutput(output, modes);
    Map<Mode, List<JobReport>> newApplications = new EnumMap<>(Mode.class);
    try (WorkFolder workFolder = new WorkFolder();
        LocalS3 store = startStore(workFolder)) {
      LocalSpark spark = new LocalSpark(installation, workFolder);
      ModeJvms modeJvms = new ModeJvms(installation, setup, workFolder, store, progress);
      // Find every mode's jars first, so that a missing one fails before any slow work.
      Map<Mode, LocalSpark.Jvm> jvms = new EnumMap<>(Mode.class);
      for (Mode mode : Stream.concat(reports.keySet().stream(), modes.stream()).toList()) {
        jvms.put(mode, modeJvms.of(mode));
      }
      String root = rootOf(generate(spark, queries), spark, store, workFolder);
      Map<Mode, LocalSpark.Jvm> unmeasured = new EnumMap<>(jvms);
      unmeasured.keySet().retainAll(modes);
      reports.putAll(runEach(spark, unmeasured, "", (mode, jvm) -> job(mode, queries, root, jvm)));
      // A mode's settings name its cache's folder, so its next JVM finds what the last one left.
      for (int i = 0; i < setup.schedule().newApplications(); i++) {
        List<Round> once = List.of(new Round(Phase.NEW_APPLICATION, null, i));
        runEach(
                spark,
                jvms,
                "/new-application-" + (i + 1),
                (mode, jvm) -> new Job(tables(mode, queries, root), queries, once))
            .forEach(
                (mode, report) ->
                    newApplications.computeIfAbsent(mode, key -> new ArrayList<>()).add(report));
      }
    }
    Result result = Result.of(setup, queries, reports, newApplications);
    Json.write(output.resolve("result.json"), result);
    Files.writeString(output.resolve("chart.svg"), new Chart(result).svg());
    return result;
  }

  /** Runs one application of each mode, whose files go to the mode's folder or one below it. */
  private Map<Mode, JobReport> runEach(
      LocalSpark spark,
      Map<Mode, LocalSpark.Jvm> jvms,
      String subfolder,
      BiFunction<Mode, LocalSpark.Jvm, Job> jobs)
      throws IOException, InterruptedException {
    List<LocalSpark.Application> applications = new ArrayList<>();
    for (Map.Entry<Mode, LocalSpark.Jvm> mode : jvms.entrySet()) {
      String name = mode.getKey() + subfolder;
      applications.add(
          new LocalSpark.Application(
              jobs.apply(mode.getKey(), mode.getValue()),
              mode.getValue(),
              Files.createDirectories(output.resolve(name)),
              text -> progress.accept(name + ": " + text)));
    }
    Map<Mode, JobReport> reports = new EnumMap<>(Mode.class);
    int atOnce = setup.takeTurns() ? applications.size() : 1;
    Iterator<Mode> order = jvms.keySet().iterator();
    for (int i = 0; i < applications.size(); i += atOnce) {
      spark
          .runByTurns(applications.subList(i, i + atOnce))
          .forEach(report -> reports.put(order.next(), report));
    }
    return reports;
  }

  private Suite suite() {
    return setup.workload().data().suite();
  }

  private List<Query> queries() throws IOException {
    return installation.queries(setup.workload().spark(), suite()).select(setup.queries());
  }

  /** Makes the tables that are missing, and returns the stored names of those that are read. */
  private List<String> generate(LocalSpark spark, List<Query> queries)
      throws IOException, InterruptedException {
    List<String> names = suite().tablesOf(queries);
    List<String> read =
        Stream.concat(Stream.of(Mode.STOCK), setup.modes().stream())
            .flatMap(mode -> names.stream().map(name -> stored(mode, name)))
            .distinct()
            .toList();
    // A variant comes after the table that it is derived from.
    List<String> tables = Stream.concat(names.stream(), read.stream()).distinct().toList();
    // The generator gets only file system settings. Others could change the data, which is kept.
    Map<String, String> hadoop = new HashMap<>(setup.conf());
    hadoop.keySet().removeIf(key -> !key.startsWith("spark.hadoop.fs."));
    DataSet data = setup.workload().data();
    Consumer<String> steps = text -> progress.accept("data: " + text);
    if (data.format().isTableFormat()) {
      spark.generate(data.in(DataFormat.PARQUET), tables, hadoop, steps);
      spark.generate(data, read, hadoop, text -> steps.accept(data.format() + ": " + text));
    } else {
      spark.generate(data, tables, hadoop, steps);
    }
    return read;
  }

  private @Nullable LocalS3 startStore(WorkFolder workFolder)
      throws IOException, InterruptedException {
    StoreSpeed speed = setup.workload().simulatedStore();
    return speed == null
        ? null
        : new LocalS3(installation, setup.workload().spark(), speed, workFolder, progress);
  }

  /** The data's root as the modes see it. */
  private String rootOf(
      List<String> tables, LocalSpark spark, @Nullable LocalS3 store, WorkFolder workFolder)
      throws IOException, InterruptedException {
    String root = setup.workload().data().root();
    List<String> folders =
        Stream.concat(Stream.of(Mode.STOCK), setup.modes().stream())
            .map(setup.workload()::dataOf)
            .distinct()
            .flatMap(copy -> tables.stream().map(copy::table))
            .toList();
    if (store != null) {
      progress.accept("data: copying the tables to the S3 server");
      store.upload(spark, folders, progress);
      return store.inBucket(root);
    } else if (setup.workload().source() == Source.HDFS) {
      progress.accept("data: starting HDFS and copying the tables to it");
      return MiniCluster.hdfs(installation.checkout("--source hdfs"), workFolder, folders)
          .inHdfs(root);
    }
    return Locations.qualify(root);
  }

  private List<Job.Table> tables(Mode mode, List<Query> queries, String root) {
    DataSet source = setup.workload().dataOf(mode).at(root);
    return suite().tablesOf(queries).stream()
        .map(
            name ->
                new Job.Table(
                    name,
                    source.table(stored(mode, name)),
                    source.format(),
                    null,
                    setup.workload().freshTexts() ? Tables.keyOf(name) : null))
        .toList();
  }

  private Job job(Mode mode, List<Query> queries, String root, LocalSpark.Jvm jvm) {
    List<String> names = suite().tablesOf(queries);
    List<Job.Table> tables = tables(mode, queries, root);
    List<Round> rounds = setup.schedule().roundsOf(mode);
    if (!mode.hasLarder()) {
      return new Job(tables, queries, rounds);
    }
    DataSet parquet = setup.workload().data().in(DataFormat.PARQUET);
    // Queries read only some partitions, so the size of whole columns would flatter the cache.
    List<String> sized = suite() == Suite.TPCDS_BY_DAY ? List.of() : names;
    return new Job(
        tables,
        queries,
        rounds,
        jvm.settings().get(CommonSparkConf.CACHE_DIR),
        sized.stream()
            .map(name -> parquet.table(stored(mode, name)))
            .map(Locations::qualify)
            .toList(),
        mode == Mode.INDEX && names.contains(Tables.STORE_SALES)
            ? setup.indexedColumns()
            : List.of());
  }

  /** The name of the stored table that a mode reads in this table's place. */
  private String stored(Mode mode, String table) {
    boolean largest = table.equals(suite().largestTable());
    if (largest && mode == Mode.LIMIT) {
      return Variant.SAMPLE.of(table);
    }
    if (largest && setup.workload().shuffled()) {
      return Variant.SHUFFLED.of(table);
    }
    return suite().partitionColumn(table) == null ? table : Variant.BY_DAY.of(table);
  }
}
