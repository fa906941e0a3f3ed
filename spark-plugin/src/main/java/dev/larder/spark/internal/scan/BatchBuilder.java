package dev.larder.spark.internal.scan;

import dev.larder.internal.fiber.Blocks;
import dev.larder.internal.fiber.FiberFormat;
import dev.larder.internal.fiber.ReadWindow;
import dev.larder.internal.fiber.Selection;
import dev.larder.internal.filter.BlockFilter;
import dev.larder.internal.filter.Condition;
import dev.larder.internal.filter.LongRange;
import dev.larder.spark.internal.column.ColumnType;
import dev.larder.spark.internal.column.FiberVector;
import dev.larder.spark.internal.predicate.RowPredicate;
import dev.larder.spark.internal.predicate.ScanFilters;
import dev.larder.spark.internal.table.IndexMatches;
import dev.larder.spark.internal.table.RowGroup;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.execution.vectorized.ColumnVectorUtils;
import org.apache.spark.sql.execution.vectorized.ConstantColumnVector;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/**
 * Turns a block of fibers into a batch. It filters first, and then decodes only the rows that are
 * left. It holds all of a task's buffers, whose size depends on the scan's width and not on the
 * data's size.
 */
final class BatchBuilder {
  /** The read-ahead buffers of a task's columns take at most this much together, and each. */
  private static final int READ_AHEAD_BYTES = 8 << 20;

  private static final int COLUMN_READ_AHEAD_BYTES = 64 << 10;

  private final StructField[] partitions;
  private final List<ColumnType> types;
  private final FiberVector[] vectors;
  private final ReadWindow[] windows;
  private final BlockFilter filter;

  /** It runs after the filter, since it seldom removes much, and so can count what it removes. */
  private final @Nullable BlockFilter notDeleted;

  private final @Nullable RowPredicate residual;
  private final @Nullable DemandDecoder demanded;
  private final int[] positions;
  private final Selection selection = new Selection();
  private ColumnarBatch batch = new ColumnarBatch(new ColumnVector[0]);
  private @Nullable UnsafeProjection projection;
  private int deletedInBlock;

  BatchBuilder(
      ScanSpec spec, ScanFilters filters, List<Condition> ofJoins, @Nullable ScanDemand demand) {
    partitions = spec.partitions().fields();
    types = Arrays.stream(spec.columns().fields()).map(f -> ColumnType.of(f.dataType())).toList();
    int shown = types.size() - (spec.hidesDeletes() ? 1 : 0);
    vectors = types.stream().limit(shown).map(FiberVector::new).toArray(FiberVector[]::new);
    notDeleted =
        spec.hidesDeletes()
            ? new BlockFilter(List.of(Condition.of(shown, new LongRange(0, 0))), List.of())
            : null;
    windows = new ReadWindow[types.size()];
    Arrays.setAll(
        windows,
        i -> new ReadWindow(Math.min(COLUMN_READ_AHEAD_BYTES, READ_AHEAD_BYTES / windows.length)));
    demanded = demand == null ? null : new DemandDecoder(demand, types);
    List<Condition> required = new ArrayList<>(filters.required());
    required.addAll(demanded == null ? List.of() : demanded.conditions());
    filter =
        new BlockFilter(
            required, Stream.concat(filters.optional().stream(), ofJoins.stream()).toList());
    residual = filters.residual();
    positions = new int[residual == null ? 0 : FiberFormat.BLOCK_ROWS];
  }

  List<ColumnType> types() {
    return types;
  }

  ReadWindow window(int column) {
    return windows[column];
  }

  void startFile(InternalRow partitionValues) {
    ColumnVector[] all =
        Arrays.copyOf(vectors, vectors.length + partitions.length, ColumnVector[].class);
    for (int i = 0; i < partitions.length; i++) {
      ConstantColumnVector constant =
          new ConstantColumnVector(FiberFormat.BLOCK_ROWS, partitions[i].dataType());
      ColumnVectorUtils.populate(constant, partitionValues, i);
      all[vectors.length + i] = constant;
    }
    batch = demanded == null ? new ColumnarBatch(all) : demanded.newBatch(all);
  }

  /** Looks ahead in a row group all of whose columns are cached, and all of whose rows are read. */
  void preview(Blocks[] columns, RowGroup group) {
    if (demanded != null) {
      demanded.findBound(
          columns,
          FiberFormat.blockCount(group.rows()),
          block -> select(columns, group, block, null));
    }
  }

  /** Returns a block's rows that may be wanted, or none. The batch is valid until the next call. */
  ColumnarBatch build(Blocks[] columns, RowGroup group, int block, @Nullable IndexMatches matches) {
    int rows = select(columns, group, block, matches).count();
    if (rows > 0 && demanded != null) {
      demanded.load(columns, block, selection, vectors, (DecodedBatch) batch);
    } else if (rows > 0) {
      for (int i = 0; i < vectors.length; i++) {
        vectors[i].load(columns[i], block, selection);
      }
    }
    batch.setNumRows(rows);
    return batch;
  }

  /** How many rows of the block that was built last would have been wanted, but are deleted. */
  int deletedInBlock() {
    return deletedInBlock;
  }

  private Selection select(
      Blocks[] columns, RowGroup group, int block, @Nullable IndexMatches matches) {
    int rows = FiberFormat.rowsInBlock(group.rows(), block);
    if (matches == null) {
      selection.selectAll(rows);
    } else {
      matches.select(group, block, selection);
    }
    filter.narrow(columns, block, rows, selection);
    int wanted = selection.count();
    if (notDeleted != null && wanted > 0) {
      notDeleted.narrow(columns, block, rows, selection);
    }
    deletedInBlock = wanted - selection.count();
    if (residual != null && selection.count() > 0) {
      keepPassing(residual, columns, block);
    }
    return selection;
  }

  private void keepPassing(RowPredicate predicate, Blocks[] columns, int block) {
    for (int column : predicate.columns()) {
      vectors[column].load(columns[column], block, selection);
    }
    batch.setNumRows(selection.count());
    int kept = 0;
    for (int i = 0; i < selection.count(); i++) {
      positions[kept] = i;
      kept += predicate.passes(batch.getRow(i)) ? 1 : 0;
    }
    selection.keepPositions(positions, kept);
  }

  /** Whether any row of a row group passes the conditions on the columns that are not null. */
  boolean mayWantRows(@Nullable Blocks[] columns, RowGroup group) {
    for (int block = 0; block < FiberFormat.blockCount(group.rows()); block++) {
      filter.select(columns, block, FiberFormat.rowsInBlock(group.rows(), block), selection);
      if (selection.count() > 0) {
        return true;
      }
    }
    return false;
  }

  /** How many of a row group's blocks the statistics of the given columns do not rule out. */
  int countPossibleBlocks(@Nullable Blocks[] columns, RowGroup group) {
    int possible = 0;
    for (int block = 0; block < FiberFormat.blockCount(group.rows()); block++) {
      possible += filter.mayPass(columns, block) ? 1 : 0;
    }
    return possible;
  }

  /** A row of a batch in Spark's binary form, valid until the next call. */
  InternalRow toUnsafe(InternalRow row) {
    if (projection == null) {
      DataType[] output = new DataType[batch.numCols()];
      Arrays.setAll(output, i -> batch.column(i).dataType());
      projection = UnsafeProjection.create(output);
    }
    return projection.apply(row);
  }

  long takeBytesRead() {
    return Arrays.stream(windows).mapToLong(ReadWindow::takeBytesRead).sum();
  }
}
