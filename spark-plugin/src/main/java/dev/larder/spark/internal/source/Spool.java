package dev.larder.spark.internal.source;

import dev.larder.spark.internal.shim.ByteRange;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the ranges that a query read from a remote file in a nameless local one, until the fill
 * behind the query has read them too. If the disk or the budget runs out it keeps no more, and the
 * source is asked again.
 */
public final class Spool implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Spool.class);

  /** The budget's unit. A spool takes at least one, so the budget also bounds open files. */
  private static final int UNIT_BYTES = 8 << 20;

  /** Each call is kept this small, because Java allocates native memory of the call's size. */
  private static final int PIECE_BYTES = 256 << 10;

  private final Area area;

  /**
   * The end of each kept range, by its start. Ranges lie at their own offsets, in a sparse file.
   */
  private final TreeMap<Long, Long> ranges = new TreeMap<>();

  private @Nullable RandomAccessFile file;
  private long keptBytes;
  private int units;
  private boolean full;

  /** The folder and the budget that an executor's spools share. */
  public static final class Area {
    /** Has no room, so it keeps nothing. */
    public static final Area NONE = new Area(new File(""), 0);

    private final File folder;
    private final Semaphore units;

    public Area(File folder, long bytes) {
      this.folder = folder;
      units = new Semaphore((int) (bytes / UNIT_BYTES));
    }
  }

  /** Reads a range from the source. */
  interface Source {
    void fetch(long position, byte[] into, int offset, int length) throws IOException;
  }

  public Spool(Area area) {
    this.area = area;
  }

  long heldBytes() {
    return SizeEstimator.estimate(ranges);
  }

  /** The parts of a range that {@link #read} would fetch from the source. */
  List<ByteRange> gapsIn(ByteRange range) {
    List<ByteRange> gaps = new ArrayList<>();
    Map.Entry<Long, Long> before = ranges.floorEntry(range.start());
    long at = before == null ? range.start() : Math.max(range.start(), before.getValue());
    for (Map.Entry<Long, Long> kept :
        ranges.subMap(range.start(), false, range.end(), false).entrySet()) {
      if (kept.getKey() > at) {
        gaps.add(new ByteRange(at, (int) (kept.getKey() - at)));
      }
      at = kept.getValue();
    }
    if (at < range.end()) {
      gaps.add(new ByteRange(at, (int) (range.end() - at)));
    }
    return gaps;
  }

  void read(long position, byte[] into, int offset, int length, Source source) throws IOException {
    long end = position + length;
    for (long at = position; at < end; ) {
      int target = offset + (int) (at - position);
      Map.Entry<Long, Long> kept = ranges.floorEntry(at);
      long until;
      if (kept != null && kept.getValue() > at) {
        until = Math.min(end, kept.getValue());
        if (!load(at, into, target, (int) (until - at))) {
          continue;
        }
      } else {
        Long next = ranges.higherKey(at);
        until = next == null ? end : Math.min(end, next);
        source.fetch(at, into, target, (int) (until - at));
        keep(at, into, target, (int) (until - at));
      }
      at = until;
    }
  }

  private boolean load(long position, byte[] into, int offset, int length) {
    try {
      RandomAccessFile kept = file();
      kept.seek(position);
      for (int done = 0; done < length; done += PIECE_BYTES) {
        kept.readFully(into, offset + done, Math.min(PIECE_BYTES, length - done));
      }
      return true;
    } catch (IOException e) {
      giveUp(e);
      return false;
    }
  }

  /** Keeps a range that lies in a gap. */
  void keep(long position, byte[] bytes, int offset, int length) {
    int needed = (int) ((keptBytes + length + UNIT_BYTES - 1) / UNIT_BYTES) - units;
    full = full || !area.units.tryAcquire(needed);
    if (full) {
      return;
    }
    units += needed;
    try {
      RandomAccessFile kept = file();
      kept.seek(position);
      for (int done = 0; done < length; done += PIECE_BYTES) {
        kept.write(bytes, offset + done, Math.min(PIECE_BYTES, length - done));
      }
      keptBytes += length;
      ranges.put(position, position + length);
    } catch (IOException e) {
      giveUp(e);
    }
  }

  private RandomAccessFile file() throws IOException {
    if (file == null) {
      Path path = Files.createTempFile(area.folder.toPath(), "larder-", ".spool");
      try {
        file = new RandomAccessFile(path.toFile(), "rw");
      } finally {
        Files.delete(path);
      }
    }
    return file;
  }

  private void giveUp(IOException cause) {
    LOG.debug("Cannot keep a file's bytes in {}", area.folder, cause);
    close();
  }

  @Override
  public void close() {
    full = true;
    ranges.clear();
    area.units.release(units);
    units = 0;
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      LOG.debug("Could not close a spool", e);
    }
    file = null;
  }
}
