package dev.larder.spark.internal.source;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.internal.shim.ByteRange;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.RemoteFileSystem;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.conf.Configuration;
import org.junit.After;
import org.junit.Test;

/** What an input asks of a remote source. */
public class SourceInputTest {
  private static final int BYTES = 100_000;

  private final Path folder = LocalSpark.newFolder();
  private final Path file = folder.resolve("data");

  @After
  public void removeHook() {
    RemoteFileSystem.beforeStatus = () -> {};
  }

  @Test
  public void anyMixOfSingleAndVectoredReadsFetchesEachByteOnce() throws IOException {
    for (int seed = 0; seed < 50; seed++) {
      Random random = new Random(seed);
      byte[] content = write(random);
      int tailStart = BYTES - random.nextInt(10_000);
      SourceConnection source = connect();
      RemoteFileSystem.READS.clear();
      try (SourceInput input =
          new SourceInput(
              source,
              new SourceFile.Tail(Arrays.copyOfRange(content, tailStart, BYTES), tailStart))) {
        input.keepIn(new Spool(new Spool.Area(folder.toFile(), 64 << 20)));
        for (int step = 0; step < 6; step++) {
          List<ByteRange> ranges = ranges(random);
          List<byte[]> read = random.nextBoolean() ? input.read(ranges) : oneByOne(input, ranges);
          for (int i = 0; i < ranges.size(); i++) {
            ByteRange range = ranges.get(i);
            assertArrayEquals(
                "seed " + seed,
                Arrays.copyOfRange(content, (int) range.start(), (int) range.end()),
                read.get(i));
          }
        }
        BitSet fetched = new BitSet();
        fetched.set(tailStart, BYTES);
        for (RemoteFileSystem.Read read : RemoteFileSystem.READS) {
          int from = (int) read.position();
          assertTrue("seed " + seed, fetched.get(from, from + read.length()).isEmpty());
          fetched.set(from, from + read.length());
        }
        assertEquals(fetched.cardinality() - (BYTES - tailStart), input.takeBytesRead());
      }
      source.release();
    }
  }

  @Test
  public void theStreamThatProvedAccessServesEveryReaderAndThenCloses() throws IOException {
    write(new Random(1));
    int before = RemoteFileSystem.OPEN_STREAMS.get();
    SourceConnection source = connect();
    RemoteFileSystem.FORBIDDEN.add(folder.toString());
    try {
      for (int i = 0; i < 3; i++) {
        try (SourceInput input = new SourceInput(source, SourceFile.Tail.NONE)) {
          input.read(i, new byte[10], 0, 10);
        }
        assertEquals(before + 1, RemoteFileSystem.OPEN_STREAMS.get());
      }
    } finally {
      RemoteFileSystem.FORBIDDEN.remove(folder.toString());
    }
    source.release();
    assertEquals(before, RemoteFileSystem.OPEN_STREAMS.get());
  }

  @Test
  public void theVersionIsAskedForAgainOnlyAfterARead() throws IOException {
    write(new Random(2));
    SourceConnection source = connect();
    AtomicInteger looks = new AtomicInteger();
    RemoteFileSystem.beforeStatus = looks::incrementAndGet;
    source.read(0, new byte[10], 0, 10);
    assertTrue(source.isUnchanged());
    assertEquals(1, looks.get());
    source.read(10, new byte[10], 0, 10);
    Files.setLastModifiedTime(file, FileTime.fromMillis(0));
    assertFalse(source.isUnchanged());
    source.release();
  }

  private byte[] write(Random random) throws IOException {
    byte[] content = new byte[BYTES];
    random.nextBytes(content);
    Files.write(file, content);
    return content;
  }

  private SourceConnection connect() throws IOException {
    RemoteFileSystem fs = new RemoteFileSystem();
    fs.initialize(URI.create("remote://store"), new Configuration(false));
    return new SourceConnection(fs, new org.apache.hadoop.fs.Path(RemoteFileSystem.uri(file)));
  }

  /** Ranges in any order that do not overlap. Some touch, and some are empty. */
  private static List<ByteRange> ranges(Random random) {
    List<ByteRange> ranges = new ArrayList<>();
    for (int at = random.nextInt(20_000); at < BYTES; ) {
      int length = Math.min(BYTES - at, random.nextInt(4) * random.nextInt(5000));
      ranges.add(new ByteRange(at, length));
      at += length + random.nextInt(3) * random.nextInt(15_000);
    }
    Collections.shuffle(ranges, random);
    return ranges;
  }

  private static List<byte[]> oneByOne(SourceInput input, List<ByteRange> ranges)
      throws IOException {
    List<byte[]> all = new ArrayList<>();
    for (ByteRange range : ranges) {
      byte[] bytes = new byte[range.length()];
      input.read(range.start(), bytes, 0, bytes.length);
      all.add(bytes);
    }
    return all;
  }
}
