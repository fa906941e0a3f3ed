package dev.larder.spark.internal.source;

import dev.larder.internal.client.Claim;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryKind;
import dev.larder.internal.entry.EntryReader;
import dev.larder.internal.entry.EntryWriter;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.shim.ByteRange;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file through cached blocks of its own bytes. Neighbouring blocks that miss are one
 * request to the source. For one thread at a time.
 */
final class RawBlocks implements AutoCloseable {
  /** The keys of stored blocks depend on this size, so another size needs another version. */
  private static final int BLOCK_BYTES = 256 << 10;

  private static final int VERSION = 1;
  private static final int BLOCKS_PER_LOOKUP = 32;

  /** A vectored read asks the source for this many blocks at a time. */
  private static final int BLOCKS_AT_ONCE = 128;

  /** New blocks wait, with a descriptor each, so that one check of the version covers many. */
  private static final int MAX_UNPUBLISHED = 96;

  private final SourceFile file;
  private final NodeCache cache;
  private final String prefix;
  private final ScanMetrics metrics;
  private final List<EntryWriter> unpublished = new ArrayList<>();

  /** The last block of the last request, where the next read often begins. */
  private byte[] lastBlock = new byte[0];

  private long lastIndex = -1;

  RawBlocks(SourceFile file, NodeCache cache, String namespace, ScanMetrics metrics) {
    this.file = file;
    this.cache = cache;
    this.metrics = metrics;
    prefix = VERSION + "/" + namespace + "/";
  }

  /** Reads ranges that do not overlap from the source, side by side. */
  interface VectoredSource {
    List<byte[]> fetch(List<ByteRange> ranges) throws IOException;
  }

  void read(long position, byte[] into, int offset, int length, Spool.Source source)
      throws IOException {
    Wanted wanted = new Wanted(position, into, offset, length);
    for (ByteRange run : missingRuns(List.of(wanted))) {
      byte[] bytes = new byte[run.length()];
      try {
        source.fetch(run.start(), bytes, 0, bytes.length);
      } catch (IOException e) {
        // Whole blocks take in bytes that Spark did not ask for, and the fault may lie in those.
        long from = Math.max(run.start(), position);
        source.fetch(
            from, into, wanted.placeOf(from), (int) (Math.min(run.end(), wanted.end()) - from));
        continue;
      }
      wanted.copyFrom(bytes, run.start());
      store(run.start() / BLOCK_BYTES, bytes);
    }
  }

  void read(List<Wanted> all, VectoredSource source) throws IOException {
    List<ByteRange> runs = missingRuns(all);
    for (int from = 0, to = 0; from < runs.size(); from = to) {
      for (long bytes = 0; to < runs.size() && bytes < (long) BLOCKS_AT_ONCE * BLOCK_BYTES; to++) {
        bytes += runs.get(to).length();
      }
      List<byte[]> fetched = source.fetch(runs.subList(from, to));
      for (int i = from; i < to; i++) {
        byte[] bytes = fetched.get(i - from);
        long start = runs.get(i).start();
        all.forEach(wanted -> wanted.copyFrom(bytes, start));
        store(start / BLOCK_BYTES, bytes);
      }
    }
  }

  /** Copies what the cache has, and returns the other blocks, with neighbours joined. */
  private List<ByteRange> missingRuns(List<Wanted> all) {
    NavigableSet<Long> missing = new TreeSet<>();
    for (Wanted wanted : all) {
      long end = (wanted.end() - 1) / BLOCK_BYTES + 1;
      long first = wanted.position / BLOCK_BYTES;
      if (first == lastIndex) {
        wanted.copyFrom(lastBlock, first++ * BLOCK_BYTES);
      }
      for (; first < end; first += BLOCKS_PER_LOOKUP) {
        long base = first;
        readCached(first, (int) Math.min(BLOCKS_PER_LOOKUP, end - first), wanted).stream()
            .forEach(i -> missing.add(base + i));
      }
    }
    List<ByteRange> runs = new ArrayList<>();
    for (Long first; (first = missing.pollFirst()) != null; ) {
      long end = first + 1;
      while (end - first < BLOCKS_PER_LOOKUP && missing.remove(end)) {
        end++;
      }
      long start = first * BLOCK_BYTES;
      runs.add(
          new ByteRange(
              start, (int) (Math.min(end * BLOCK_BYTES, file.version().length()) - start)));
    }
    return runs;
  }

  /** Returns which of the blocks the cache did not supply. */
  private BitSet readCached(long first, int count, Wanted wanted) {
    List<EntryKey> keys = keys(first, count);
    List<@Nullable EntryReader> entries = cache.open(keys);
    BitSet missing = new BitSet();
    for (int i = 0; i < count; i++) {
      long start = (first + i) * BLOCK_BYTES;
      long from = Math.max(start, wanted.position);
      int length = (int) (Math.min(start + BLOCK_BYTES, wanted.end()) - from);
      try (EntryReader entry = entries.get(i)) {
        if (entry == null) {
          missing.set(i);
        } else {
          entry.read(from - start, wanted.into, wanted.placeOf(from), length);
          metrics.countRawHit(length);
        }
      } catch (IOException damaged) {
        cache.drop(keys.get(i));
        missing.set(i);
      }
    }
    return missing;
  }

  private void store(long first, byte[] bytes) {
    int count = (bytes.length + BLOCK_BYTES - 1) / BLOCK_BYTES;
    lastIndex = first + count - 1;
    lastBlock = Arrays.copyOfRange(bytes, (count - 1) * BLOCK_BYTES, bytes.length);
    long[] sizes = new long[count];
    Arrays.setAll(sizes, i -> Math.min(BLOCK_BYTES, bytes.length - i * BLOCK_BYTES));
    List<Claim> claims = cache.claim(keys(first, count), sizes);
    for (int i = 0; i < count; i++) {
      metrics.countRawMiss(claims.get(i) == Claim.REFUSED);
      EntryWriter writer = claims.get(i).writer();
      if (writer != null) {
        unpublished.add(writer);
        writer.append(bytes, i * BLOCK_BYTES, (int) sizes[i]);
      }
    }
    if (unpublished.size() >= MAX_UNPUBLISHED) {
      close();
    }
  }

  private List<EntryKey> keys(long first, int count) {
    return LongStream.range(first, first + count)
        .mapToObj(index -> file.key(EntryKind.BYTES, prefix + index))
        .toList();
  }

  /** Publishes what was read from the source, unless the file has changed meanwhile. */
  @Override
  public void close() {
    boolean isSound = !unpublished.isEmpty() && file.isUnchanged();
    for (EntryWriter writer : unpublished) {
      try (writer) {
        if (isSound) {
          writer.commit();
        }
      }
    }
    unpublished.clear();
  }

  /** A range of the file, and where it goes. */
  static final class Wanted {
    final long position;
    final byte[] into;
    private final int offset;
    private final int length;

    Wanted(long position, byte[] into, int offset, int length) {
      this.position = position;
      this.into = into;
      this.offset = offset;
      this.length = length;
    }

    long end() {
      return position + length;
    }

    int placeOf(long filePosition) {
      return offset + (int) (filePosition - position);
    }

    void copyFrom(byte[] bytes, long start) {
      long from = Math.max(start, position);
      long count = Math.min(start + bytes.length, end()) - from;
      if (count > 0) {
        System.arraycopy(bytes, (int) (from - start), into, placeOf(from), (int) count);
      }
    }
  }
}
