package dev.larder.spark.internal.semijoin;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryReader;
import dev.larder.internal.fiber.Blocks;
import dev.larder.internal.fiber.FiberFormat;
import dev.larder.internal.fiber.FiberReader;
import dev.larder.internal.fiber.ReadWindow;
import dev.larder.internal.fiber.Selection;
import dev.larder.internal.fiber.ValueKind;
import dev.larder.internal.fiber.Values;
import dev.larder.internal.filter.BlockFilter;
import dev.larder.internal.filter.Condition;
import dev.larder.spark.internal.column.ColumnType;
import dev.larder.spark.internal.executor.LarderExecutor;
import dev.larder.spark.internal.scan.CachedScan;
import dev.larder.spark.internal.scan.CachedSplits;
import dev.larder.spark.internal.scan.RunningTask;
import dev.larder.spark.internal.table.DataFile;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.TableSplit;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.TimeZone;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the keys of the rows that pass a scan's conditions, from the cache alone. It asks the
 * source only for each file's version, so a cold table is never read twice.
 */
final class CachedKeyReader {
  private static final Logger LOG = LoggerFactory.getLogger(CachedKeyReader.class);
  private static final int READ_AHEAD_BYTES = 64 << 10;

  /**
   * What is read. Columns are named by their positions in the scan.
   *
   * @param columns the key and the columns that the conditions test
   * @param conditions those of the scan's filters that run on fibers, and that the key is not null
   */
  record KeyRead(CachedSplits scan, int key, List<Integer> columns, List<Condition> conditions)
      implements Serializable {}

  /** Takes the keys of one block after another. */
  interface KeySink {
    /** Takes the first {@code count} keys, out of a block of so many rows. False ends the read. */
    boolean accept(long[] keys, int count, int rows);
  }

  private final KeyRead read;
  private final CachedSplits scan;
  private final BlockFilter filter;
  private final List<ColumnType> types;
  private final ReadWindow[] windows;
  private final Selection selection = new Selection();
  private final Values keys = new Values(ValueKind.LONG);
  private long rowsOfSplit;

  CachedKeyReader(KeyRead read) {
    this.read = read;
    scan = read.scan();
    filter = new BlockFilter(read.conditions(), List.of());
    StructField[] fields = scan.spec().columns().fields();
    types = read.columns().stream().map(i -> ColumnType.of(fields[i].dataType())).toList();
    windows = new ReadWindow[types.size()];
    Arrays.setAll(windows, i -> new ReadWindow(READ_AHEAD_BYTES));
  }

  /** How many rows the last split has, whether or not they were all read. */
  long rowsOfSplit() {
    return rowsOfSplit;
  }

  /**
   * Reads a split, or about {@code mostBlocks} of its blocks at even steps.
   *
   * @return false if a wanted row is not cached, if anything failed, or if the sink said so
   */
  boolean read(PartitionedFile split, long mostBlocks, KeySink sink) {
    rowsOfSplit = 0;
    try {
      return readSplit(split, mostBlocks, sink);
    } catch (Throwable e) {
      // The query's own scan meets the same fault, and deals with it as Spark would.
      RunningTask.stopIfKilled();
      LOG.info("Larder collects no join keys from {}: {}", split.filePath(), e.toString());
      return false;
    }
  }

  private boolean readSplit(PartitionedFile split, long mostBlocks, KeySink sink)
      throws IOException {
    NodeCache cache = LarderExecutor.get().cache();
    TableSplit opened = scan.openCached(split, new HitsOnlyCache(cache));
    DataFile file = opened.file();
    List<RowGroup> groups = file.rowGroupsOfSplit();
    rowsOfSplit = groups.stream().mapToLong(RowGroup::rows).sum();
    long step = Math.max(1, rowsOfSplit / FiberFormat.BLOCK_ROWS / mostBlocks);
    long next = step / 2;
    for (RowGroup group : groups) {
      RunningTask.stopIfKilled();
      List<Integer> blocks = new ArrayList<>();
      for (; next < FiberFormat.blockCount(group.rows()); next += step) {
        blocks.add((int) next);
      }
      next -= FiberFormat.blockCount(group.rows());
      if (blocks.isEmpty()) {
        continue;
      }
      List<@Nullable EntryReader> entries =
          file.openFibers(
              read.columns().stream().map(i -> fiberKey(opened, group, i)).toList(), cache);
      try {
        if (!readGroup(opened, group, entries, blocks, sink)) {
          return false;
        }
      } finally {
        EntryReader.closeAll(entries);
      }
    }
    return true;
  }

  /** A scan does not fill a row group that it wants no row of, so such a group may lack columns. */
  private boolean readGroup(
      TableSplit split,
      RowGroup group,
      List<@Nullable EntryReader> entries,
      List<Integer> blocks,
      KeySink sink) {
    @Nullable Blocks[] columns = new Blocks[scan.spec().columns().size()];
    for (int i = 0; i < entries.size(); i++) {
      EntryReader entry = entries.get(i);
      if (entry != null) {
        columns[read.columns().get(i)] =
            new FiberReader(entry, types.get(i).streams(), group.rows(), windows[i]);
      }
    }
    Blocks key = entries.stream().allMatch(Objects::nonNull) ? columns[read.key()] : null;
    boolean isPruned = false;
    for (int block : blocks) {
      int rows = FiberFormat.rowsInBlock(group.rows(), block);
      int count = 0;
      if (!isPruned) {
        filter.select(columns, block, rows, selection);
        count = selection.count();
      }
      if (count > 0 && key != null) {
        key.chunkFor(block, 0, selection).decode(selection, keys);
      } else if (count > 0) {
        if (!scan.spec().isSelective() || !split.isPrunedByFooter(List.of(group))) {
          return false;
        }
        isPruned = true;
        count = 0;
      }
      if (!sink.accept(keys.longs, count, rows)) {
        return false;
      }
    }
    return true;
  }

  private static EntryKey fiberKey(TableSplit split, RowGroup group, int column) {
    return CachedScan.fiberKey(
        split.file(), group, split.key(column), TimeZone.getDefault().getID());
  }
}
