package dev.larder.spark.internal.scan;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryKind;
import dev.larder.internal.fiber.FiberFormat;
import dev.larder.internal.host.EmbeddedLayout;
import dev.larder.internal.host.NodeCaches;
import dev.larder.spark.internal.fill.FillManager;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.predicate.ScanFilters;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.table.DataFile;
import dev.larder.spark.internal.table.FillSource;
import dev.larder.spark.internal.table.FormatReader;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import dev.larder.spark.internal.table.TableSplit;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntToLongFunction;
import java.util.stream.LongStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.junit.After;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/**
 * The read path serves a table format that is neither Parquet nor ORC, has no Hadoop file, and
 * implements only the four required methods of {@link TableSplit}.
 */
public class CachedScanTest {
  private static final int ROWS = 3 * FiberFormat.BLOCK_ROWS + 5;
  private static final List<Long> ALL_ROWS = LongStream.range(0, 2L * ROWS).boxed().toList();

  @Rule public final TemporaryFolder temp = new TemporaryFolder();
  private final CountingSplit split = new CountingSplit();
  private NodeCache cache;
  private FillManager fills;
  private ScanServices services;
  private ScanMetrics metrics;

  @Before
  public void connect() {
    cache =
        NodeCaches.connect(
            null,
            null,
            EmbeddedLayout.plain(temp.getRoot().toPath(), OptionalLong.of(64 << 20)),
            null);
    fills = new FillManager(cache, pending -> {});
    services = new ScanServices(cache, fills);
  }

  @After
  public void disconnect() {
    fills.close();
    cache.close();
  }

  @Test
  public void aMissFillsAndTheNextScanNeedsNoReader() {
    assertEquals(ALL_ROWS, scan(ScanSpec.Output.BATCHES, false));
    assertEquals(2, metric(ScanMetrics.MISSES));
    assertEquals(List.of("read"), split.opened);

    assertEquals(ALL_ROWS, scan(ScanSpec.Output.BATCHES, false));
    assertEquals(2, metric(ScanMetrics.HITS));
    assertEquals(List.of("read"), split.opened);

    split.columnKey = "renamed";
    assertEquals(ALL_ROWS, scan(ScanSpec.Output.BATCHES, false));
    assertEquals(2, metric(ScanMetrics.MISSES));
  }

  @Test
  public void aSelectiveMissIsReadAsStockAndFilledInTheBackground() {
    assertEquals(ALL_ROWS, scan(ScanSpec.Output.BATCHES, true));
    assertTrue(fills.drain(10_000));
    assertEquals(ALL_ROWS, scan(ScanSpec.Output.BATCHES, true));
    assertEquals(2, metric(ScanMetrics.HITS));
    assertEquals(List.of("stock", "read"), split.opened);
  }

  @Test
  public void theStockReaderTakesOverInTheMiddleOfARowGroupInBatchesOrInRows() {
    split.failsAtRow = 2L * FiberFormat.BLOCK_ROWS;
    for (ScanSpec.Output output : ScanSpec.Output.values()) {
      split.stockGivesRows = output != ScanSpec.Output.BATCHES;
      assertEquals(output.name(), ALL_ROWS, scan(output, false));
      assertEquals(1, metric(ScanMetrics.FALLBACKS));
    }
  }

  private List<Long> scan(ScanSpec.Output output, boolean isSelective) {
    Map<String, SQLMetric> byKey = new HashMap<>();
    for (String key :
        List.of(
            ScanMetrics.HITS,
            ScanMetrics.MISSES,
            ScanMetrics.CACHE_BYTES,
            ScanMetrics.SAVED_BYTES,
            ScanMetrics.ROWS_SKIPPED,
            ScanMetrics.REFUSALS,
            ScanMetrics.FALLBACKS,
            ScanMetrics.TIME)) {
      byKey.put(key, new SQLMetric("sum", 0));
    }
    metrics = new ScanMetrics(byKey);
    ScanSpec spec =
        new ScanSpec(
            new StructType().add("n", "long"),
            new StructType(),
            1,
            output,
            true,
            false,
            false,
            isSelective,
            List.of(0),
            false);
    ScanFilters none = new ScanFilters(List.of(), null, List.of(), null);
    List<Long> values = new ArrayList<>();
    Scala.toJava(
            new CachedScan(spec, none, List.of(), metrics, null)
                .open(split, InternalRow.empty(), null, services))
        .forEachRemaining(
            item -> {
              if (output == ScanSpec.Output.BATCHES) {
                ((ColumnarBatch) item)
                    .rowIterator()
                    .forEachRemaining(row -> values.add(row.getLong(0)));
              } else {
                values.add(((InternalRow) item).getLong(0));
              }
            });
    return values;
  }

  private long metric(String key) {
    return metrics.byKey().get(key).value();
  }

  /** Two row groups of one column, which counts the rows. */
  private static final class CountingSplit implements TableSplit, DataFile {
    final List<String> opened = new CopyOnWriteArrayList<>();
    String columnKey = "n";
    long failsAtRow = Long.MAX_VALUE;
    boolean stockGivesRows;

    @Override
    public DataFile file() {
      return this;
    }

    @Override
    public String key(int column) {
      return columnKey;
    }

    @Override
    public EntryKey key(EntryKind kind, String part) {
      return new EntryKey(kind, location(), part.getBytes(StandardCharsets.UTF_8));
    }

    @Override
    public FormatReader read(List<Integer> columns, List<RowGroup> groups) {
      opened.add("read");
      return new Reader(groups, failsAtRow, false);
    }

    @Override
    public FormatReader readAsStock(List<RowGroup> groups, boolean mayFill) {
      opened.add("stock");
      return new Reader(groups, Long.MAX_VALUE, stockGivesRows);
    }

    @Override
    public String location() {
      return "memory:/table/file";
    }

    @Override
    public List<RowGroup> rowGroupsOfSplit() {
      return List.of(new RowGroup(0, 0, ROWS, 1000), new RowGroup(1, 1000, ROWS, 1000));
    }

    @Override
    public boolean hasRows() {
      return true;
    }

    @Override
    public int seekBytes() {
      return 0;
    }

    @Override
    public boolean isUnchanged() {
      return true;
    }

    @Override
    public boolean hasChanged() {
      return false;
    }

    /** Gives batches of a size that does not divide a block's. */
    private final class Reader implements FormatReader, FillSource {
      private final long end;
      private final long failsAt;
      private final boolean givesRows;
      private long row;

      Reader(List<RowGroup> groups, long failsAt, boolean givesRows) {
        row = (long) groups.get(0).index() * ROWS;
        end = row + (long) groups.size() * ROWS;
        this.failsAt = failsAt;
        this.givesRows = givesRows;
      }

      @Override
      public Object next() {
        if (row >= failsAt) {
          throw new IllegalStateException("a bad page");
        } else if (row == end) {
          return null;
        }
        int count = givesRows ? 1 : (int) Math.min(1000, ROWS - row % ROWS);
        OnHeapColumnVector vector = new OnHeapColumnVector(count, DataTypes.LongType);
        for (int i = 0; i < count; i++) {
          vector.putLong(i, row++);
        }
        ColumnarBatch batch = new ColumnarBatch(new ColumnVector[] {vector}, count);
        return givesRows ? batch.getRow(0) : batch;
      }

      @Override
      public boolean hasReadData() {
        return true;
      }

      @Override
      public FillSource closeForFill() {
        return this;
      }

      @Override
      public RowGroupReader read(List<Integer> columns, List<RowGroup> groups) {
        return CountingSplit.this.read(columns, groups);
      }

      @Override
      public IntToLongFunction columnBytes() {
        return column -> 1000;
      }

      @Override
      public long heldBytes() {
        return 0;
      }

      @Override
      public void close() {}
    }
  }
}
