package dev.larder.internal.cli.benchmark;

import dev.larder.internal.job.UserError;
import dev.larder.internal.launch.Locations;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.objectstore.StoreSpeed;
import dev.larder.internal.setup.Source;
import dev.larder.internal.setup.Workload;
import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.DataSet;
import dev.larder.internal.suite.Suite;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code bench} that say what data is read, and by what kind of Spark. */
final class WorkloadOptions {
  @Option(
      names = "--suite",
      paramLabel = "SUITE",
      description = "tpcds (default), tpcds-by-day, tpch or events.")
  Suite suite = Suite.TPCDS;

  @Option(
      names = "--scale",
      paramLabel = "N",
      description = "The suite's scale factor. Default: ${DEFAULT-VALUE}.")
  double scale = 1;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "parquet (default), orc, delta or iceberg.")
  DataFormat format = DataFormat.PARQUET;

  @Option(
      names = "--deleted",
      paramLabel = "PERCENT",
      description =
          "In delta and iceberg, the percentage of the fact tables' rows that deletion vectors mark. Default: 0.")
  double deleted;

  @Option(
      names = "--data",
      paramLabel = "URI",
      description =
          "Where generated tables are kept: a path or a Hadoop URI. Default: ~/.cache/larder/tpcds for TPC-DS, and ~/.cache/larder for the other suites.")
  @Nullable String data;

  @Option(
      names = "--source",
      paramLabel = "SOURCE",
      description =
          "local (default; reads --data where it is), hdfs (a copy in a MiniDFSCluster) or object-store (a copy in a local S3 server, behind a proxy).")
  Source source = Source.LOCAL;

  @Option(
      names = "--store-latency",
      paramLabel = "MS",
      description = "The object store's added time for each request. Default: 30.")
  @Nullable Integer storeLatency;

  @Option(
      names = "--store-bandwidth",
      paramLabel = "MB/S",
      description = "The object store's bandwidth for the whole node. Default: 100.")
  @Nullable Integer storeBandwidth;

  @Option(names = "--spark", paramLabel = "LINE", description = "4.1 (default) or 3.5.")
  SparkVersion spark = SparkVersion.SPARK_4_1;

  @Option(
      names = "--cores",
      paramLabel = "N",
      description = "Tasks that run at once. Default: ${DEFAULT-VALUE}.")
  int cores = 2;

  @Option(
      names = "--shuffle-partitions",
      paramLabel = "N",
      description = "Default: ${DEFAULT-VALUE}.")
  int shufflePartitions = 4;

  @Option(
      names = "--heap",
      paramLabel = "SIZE",
      description = "Each mode's Java heap. Default: ${DEFAULT-VALUE}.")
  String heap = "4g";

  @Option(
      names = "--count-bytes",
      description =
          "Turn off Parquet's vectored reads, so that the bytes read from local files can be counted.")
  boolean countBytes;

  @Option(
      names = "--shuffled",
      description = "Read a copy of store_sales whose rows are in random order.")
  boolean shuffled;

  @Option(
      names = "--repeat-texts",
      description = "Run the same texts in every round, so that Spark reuses its generated code.")
  boolean repeatTexts;

  Workload workload() {
    if (shuffled && suite != Suite.TPCDS) {
      throw new UserError(
          "--shuffled does not apply to --suite " + suite + ". Give --suite tpcds.");
    }
    Path usual = Locations.userCache().resolve(suite.isTpcds() ? "tpcds" : "");
    String root = Locations.resolve(Objects.requireNonNullElse(data, usual.toString()));
    DataSet dataSet =
        new DataSet(
            suite, root, OptionChecks.scale(scale), format, OptionChecks.deletedPercent(deleted));
    if (deleted > 0 && !format.isTableFormat()) {
      throw new UserError(
          "--deleted needs deletion vectors, which --format "
              + format
              + " lacks. Give --format delta or --format iceberg.");
    }
    if (source != Source.LOCAL && format == DataFormat.ICEBERG) {
      throw new UserError(
          "An Iceberg table names its files by absolute paths, so --source "
              + source
              + " would still read the local files. Leave out --source, and give --data a URI to read a remote store.");
    }
    if (source != Source.LOCAL && !dataSet.isLocal()) {
      throw new UserError(
          "--source "
              + source
              + " serves local files, but --data is "
              + data
              + ". Give a local folder, or leave out --source to read the URI directly.");
    }
    return new Workload(
        spark,
        dataSet,
        source,
        storeSpeed(),
        OptionChecks.atLeast("--cores", cores, 1),
        OptionChecks.atLeast("--shuffle-partitions", shufflePartitions, 1),
        OptionChecks.size("--heap", heap),
        countBytes,
        shuffled,
        !repeatTexts);
  }

  private @Nullable StoreSpeed storeSpeed() {
    if (source == Source.OBJECT_STORE) {
      return new StoreSpeed(
          OptionChecks.atLeast("--store-latency", Objects.requireNonNullElse(storeLatency, 30), 0),
          OptionChecks.atLeast(
              "--store-bandwidth", Objects.requireNonNullElse(storeBandwidth, 100), 1));
    }
    if (storeLatency != null || storeBandwidth != null) {
      throw new UserError(
          "--store-latency and --store-bandwidth do nothing with --source "
              + source
              + ". Add --source object-store.");
    }
    return null;
  }
}
