package dev.larder.spark.internal.fill;

import dev.larder.internal.fiber.BlockStatistics;
import dev.larder.internal.fiber.Blocks;
import dev.larder.internal.fiber.Chunk;
import dev.larder.internal.fiber.ChunkEncoder;
import dev.larder.internal.fiber.FiberException;
import dev.larder.internal.fiber.FiberFormat;
import dev.larder.internal.fiber.FiberWriter;
import dev.larder.spark.internal.column.VectorCopier;
import dev.larder.spark.internal.source.SourceReader;
import dev.larder.spark.internal.stock.Decoding;
import dev.larder.spark.internal.stock.StockRead;
import java.util.TimeZone;
import java.util.function.BooleanSupplier;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a stretch with Spark's reader, unfiltered, and encodes it into fibers a block at a time.
 * A scan can pull the blocks through as it goes, so the source is read and decoded once for both.
 * Any method may throw what Spark's reader throws. For one thread at a time.
 */
public final class Fill implements AutoCloseable {
  private final Stretch stretch;
  private final Claims claims;
  private final ChunkEncoder encoder = new ChunkEncoder();
  private final FiberWriter[] writers;
  private final StockRead reader;

  private int group;
  private int blocksDone;
  private @Nullable ColumnarBatch batch;
  private int batchRow;
  private boolean working;

  /** Opens Spark's reader. The fill owns the claims unless this throws; the source stays lent. */
  public Fill(Stretch stretch, Claims claims, SourceReader source, TaskScope scope) {
    this.stretch = stretch;
    this.claims = claims;
    writers = new FiberWriter[stretch.columns().size()];
    startGroup();
    requireZone();
    Decoding decoding = stretch.scan().only(stretch.columns());
    reader = scope.call(() -> decoding.open(stretch.file().split(), stretch.groups(), source));
  }

  public Stretch stretch() {
    return stretch;
  }

  /** One of the stretch's columns in one of its row groups, made as far as it is asked for. */
  public Blocks blocks(int groupInStretch, int column) {
    return new Blocks() {
      @Override
      public BlockStatistics statistics(int block) {
        advanceTo(groupInStretch, block);
        return writers[column].newest().statistics(block);
      }

      @Override
      public Chunk chunk(int block, int stream) {
        advanceTo(groupInStretch, block);
        return writers[column].newest().chunk(block, stream);
      }
    };
  }

  /** Whether an exception came from here, rather than from what reads the blocks. */
  public boolean hasFailed() {
    return working;
  }

  /** Whether every block has been encoded. */
  public boolean isEncoded() {
    return group >= stretch.groups().size() - 1 && blocksDone == blockCount();
  }

  /**
   * Encodes the rest, and lets go of Spark's reader.
   *
   * @return false if it stopped early, because it was told to or the cache wants no more
   */
  public boolean complete(BooleanSupplier stop) {
    while (!isEncoded()) {
      if (stop.getAsBoolean() || (group == stretch.groups().size() - 1 && !isWanted())) {
        return false;
      }
      step();
    }
    finishGroup();
    if (reader.next() != null) {
      throw new FiberException("Spark's reader gave more rows than the footer lists");
    }
    reader.close();
    return true;
  }

  /** Publishes the fibers of a completed fill, unless the source changed under it. */
  public boolean publish() {
    boolean all = claims.anyGranted() && stretch.file().isUnchanged();
    if (all) {
      for (int i = 0; i < claims.size(); i++) {
        all &= claims.writer(i).commit();
      }
    }
    return all;
  }

  @Override
  public void close() {
    try (claims) {
      reader.close();
    }
  }

  private void advanceTo(int groupInStretch, int block) {
    while (group < groupInStretch || blocksDone <= block) {
      step();
    }
  }

  private void step() {
    working = true;
    if (blocksDone < blockCount()) {
      encodeBlock(FiberFormat.rowsInBlock(stretch.groups().get(group).rows(), blocksDone));
      blocksDone++;
    } else {
      finishGroup();
      group++;
      startGroup();
    }
    working = false;
  }

  private void encodeBlock(int rows) {
    for (int missing = rows; missing > 0; ) {
      if (batch == null || batchRow == batch.numRows()) {
        batch = (ColumnarBatch) reader.next();
        batchRow = 0;
      }
      if (batch == null) {
        throw new FiberException("Spark's reader gave fewer rows than the footer lists");
      }
      int count = Math.min(missing, batch.numRows() - batchRow);
      for (int i = 0; i < writers.length; i++) {
        VectorCopier.copy(batch, i, stretch.types().get(i), batchRow, count, writers[i].pending());
      }
      batchRow += count;
      missing -= count;
    }
    requireZone();
    for (FiberWriter writer : writers) {
      writer.finishBlock();
    }
  }

  /** The JVM's time zone is the one input that a reader cannot be given. */
  private void requireZone() {
    if (!TimeZone.getDefault().getID().equals(stretch.zone())) {
      throw new IllegalStateException("the JVM's time zone has changed since the query ran");
    }
  }

  private void startGroup() {
    blocksDone = 0;
    for (int i = 0; i < writers.length; i++) {
      writers[i] =
          new FiberWriter(
              stretch.types().get(i).streams(), encoder, claims.writer(group * writers.length + i));
    }
  }

  private void finishGroup() {
    if (batch != null && batchRow < batch.numRows()) {
      throw new FiberException("a batch of Spark's reader crosses the end of a row group");
    }
    for (FiberWriter writer : writers) {
      writer.finish();
    }
  }

  private int blockCount() {
    return FiberFormat.blockCount(stretch.groups().get(group).rows());
  }

  private boolean isWanted() {
    for (FiberWriter writer : writers) {
      if (writer.isWanted()) {
        return true;
      }
    }
    return false;
  }
}
