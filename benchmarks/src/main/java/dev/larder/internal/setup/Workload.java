package dev.larder.internal.setup;

import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.objectstore.StoreSpeed;
import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.DataSet;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * All that must be equal for the times of two runs to be compared.
 *
 * @param simulatedStore the speed that the proxy gives the S3 server, or null for another source
 * @param countBytes whether Parquet's vectored reads are off, so that local bytes are all counted
 * @param shuffled whether {@code store_sales} is read in random order
 * @param freshTexts whether each round reads the fact tables through a filter of its own
 */
public record Workload(
    SparkVersion spark,
    DataSet data,
    Source source,
    @Nullable StoreSpeed simulatedStore,
    int cores,
    int shufflePartitions,
    String heap,
    boolean countBytes,
    boolean shuffled,
    boolean freshTexts) {

  /** The copy of the tables that the mode reads. */
  public DataSet dataOf(Mode mode) {
    return mode.isParquetBaseline() ? data.in(DataFormat.PARQUET) : data;
  }

  /** Whether the mode's tables hold the rows that stock Spark reads, so that answers must agree. */
  public boolean hasStockRows(Mode mode) {
    return mode != Mode.LIMIT && dataOf(mode).deletedPercent() == data.deletedPercent();
  }

  /** Whether the counters see every byte that the mode reads. */
  public boolean countsBytes(Mode mode) {
    DataFormat format = dataOf(mode).format();
    // No setting turns off the vectored reads of these two.
    boolean alwaysVectored = format == DataFormat.ORC || format == DataFormat.ICEBERG;
    boolean vectoredLocalReads =
        source == Source.LOCAL
            && spark != SparkVersion.SPARK_3_5
            && (alwaysVectored || !countBytes);
    return simulatedStore != null || (mode != Mode.COMET && !vectoredLocalReads);
  }

  public String describe() {
    String from =
        simulatedStore != null
            ? String.format(
                Locale.ROOT,
                "S3A from a local S3 server (SIMULATED network: %.0f ms a request, %.0f MB/s)",
                simulatedStore.latencyMillis(),
                simulatedStore.megabytesPerSecond())
            : source == Source.HDFS
                ? "HDFS (MiniDFSCluster)"
                : data.isLocal() ? "local files" : data.root();
    return String.format(
        Locale.ROOT,
        "%s scale %s, %s, %s, Spark %s, local[%d]%s",
        data.suite().title(),
        data.scaleText() + (shuffled ? " shuffled" : ""),
        data.format().title()
            + (data.deletedPercent() > 0 ? " with " + data.deletedText() + "% deleted" : ""),
        from,
        spark,
        cores,
        freshTexts ? "" : ", repeated texts");
  }
}
