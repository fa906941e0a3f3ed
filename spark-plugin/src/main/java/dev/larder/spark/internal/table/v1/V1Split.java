package dev.larder.spark.internal.table.v1;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.source.SourceFile;
import dev.larder.spark.internal.source.SourceInput;
import dev.larder.spark.internal.source.SourceSplit;
import dev.larder.spark.internal.source.Spool;
import dev.larder.spark.internal.stock.Decoding;
import dev.larder.spark.internal.stock.SparkFileReader;
import dev.larder.spark.internal.table.FormatReader;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import dev.larder.spark.internal.table.RowSpans;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;

/** A split of a Parquet or ORC file, decoded by Spark's own readers or by Delta's variant. */
final class V1Split extends SourceSplit {
  private final V1Scan scan;
  private final List<String> keys;
  private final V1Decoder decoder;
  private final Function<List<Integer>, Decoding.Decoder> decoders;

  /** Creates a split whose columns have these keys. */
  V1Split(
      V1Scan scan,
      SourceFile file,
      List<String> keys,
      Function<List<Integer>, Decoding.Decoder> decoders,
      Spool.Area spools,
      ScanMetrics metrics) {
    super(file, scan.decoderOf(file.split()), spools, metrics);
    this.scan = scan;
    this.keys = keys;
    this.decoders = decoders;
    decoder = scan.decoderOf(file.split());
  }

  @Override
  public String key(int column) {
    return keys.get(column);
  }

  @Override
  protected RowGroupReader decode(List<Integer> columns, List<RowGroup> groups, SourceInput input) {
    return decoder.open(columns, groups, input, decoders);
  }

  @Override
  protected RowGroupReader openStock(List<RowGroup> groups, SourceInput input) {
    return SparkFileReader.open(scan.stock().get(), file().split(), groups, input);
  }

  @Override
  public RowGroupReader readAfresh() {
    return new SparkFileReader(scan.stock().get().apply(file().split()));
  }

  @Override
  public FormatReader readSpans(List<RowSpans> spans, boolean mayFill) throws IOException {
    return open(
        mayFill,
        input ->
            SparkFileReader.openSpans(
                scan.stock().ofBatches(), scan.decoding().format(), file().split(), spans, input));
  }

  /** Asks Spark's reader, through an input that fails any read but of the footer. */
  @Override
  public boolean isPrunedByFooter(List<RowGroup> groups) {
    try (SourceInput input = file().newInput()) {
      input.allowOnlyFooter();
      try (RowGroupReader reader = openStock(groups, input)) {
        return reader.next() == null && !input.hasReadData();
      }
    } catch (Exception neededData) {
      return false;
    }
  }

  @Override
  public Digest stockReaderKey() {
    return scan.stock().digest();
  }
}
