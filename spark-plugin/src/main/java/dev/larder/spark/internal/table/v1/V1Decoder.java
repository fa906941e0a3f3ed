package dev.larder.spark.internal.table.v1;

import dev.larder.spark.internal.source.ColumnDecoder;
import dev.larder.spark.internal.source.SourceInput;
import dev.larder.spark.internal.stock.Decoding;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import dev.larder.spark.internal.table.delta.DeletionVectors;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;

/** Decodes the columns of a V1 scan's split, as its {@link Decoding} describes. */
record V1Decoder(Decoding decoding, @Nullable DeletionVectors vectors, PartitionedFile split)
    implements ColumnDecoder {
  @Override
  public RowGroupReader open(List<Integer> columns, List<RowGroup> groups, SourceInput input) {
    return open(columns, groups, input, wanted -> decoding.only(wanted).decoder());
  }

  /** Opens a reader with the help of a function that may have Spark's reader built already. */
  RowGroupReader open(
      List<Integer> columns,
      List<RowGroup> groups,
      SourceInput input,
      Function<List<Integer>, Decoding.Decoder> decoders) {
    Function<List<Integer>, RowGroupReader> stored =
        wanted -> decoders.apply(wanted).open(split, groups, input);
    return vectors == null
        ? stored.apply(columns)
        : vectors.open(columns, split, groups, input, stored);
  }

  @Override
  public String nameInFile(int column) {
    return decoding.stored().apply(column).name();
  }

  @Override
  public long heldBytes() {
    return SizeEstimator.estimate(decoding) + (vectors == null ? 0 : vectors.reader().heldBytes());
  }
}
