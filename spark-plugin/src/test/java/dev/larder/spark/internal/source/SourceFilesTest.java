package dev.larder.spark.internal.source;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryKind;
import dev.larder.internal.entry.EntryReader;
import dev.larder.spark.internal.executor.LarderExecutor;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.Twins;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.paths.SparkPath;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;

/** What a task asks of the cache for its files, and when. */
public class SourceFilesTest {
  private static final int FILES = 60;
  private static final int COLUMNS = 5;

  private final Twins twins = new Twins();
  private final Configuration conf = twins.stock.sparkContext().hadoopConfiguration();
  private final NodeCache cache = LarderExecutor.get().cache();
  private final Path folder = LocalSpark.newFolder();
  private final List<PartitionedFile> splits = new ArrayList<>();

  /** How many keys each round trip had. */
  private final List<Integer> lookUps = new ArrayList<>();

  private final NodeCache watched =
      (NodeCache)
          Proxy.newProxyInstance(
              getClass().getClassLoader(),
              new Class<?>[] {NodeCache.class},
              (proxy, method, arguments) -> {
                if (method.getName().equals("open")) {
                  lookUps.add(((List<?>) arguments[0]).size());
                }
                return method.invoke(cache, arguments);
              });

  private final SourceFiles files =
      new SourceFiles(conf, SourceFormat.PARQUET, "", watched, bytes -> {});

  @Before
  public void cacheTheFiles() throws IOException {
    Path one = Twins.dataFile(twins.table("t", "parquet", "SELECT id FROM range(10)"));
    for (int i = 0; i < FILES; i++) {
      Path file = Files.copy(one, path(i));
      long size = Files.size(file);
      splits.add(
          new PartitionedFile(
              InternalRow.empty(),
              SparkPath.fromUri(file.toUri()),
              0,
              size,
              new String[0],
              0,
              size,
              Scala.map(Map.of())));
    }
    Twins.settle();
    for (PartitionedFile split : splits) {
      SourceFile file = SourceFile.open(split, conf, SourceFormat.PARQUET, "", cache, bytes -> {});
      keys(file).forEach(key -> assertTrue(cache.put(key, new byte[10])));
    }
    files.expect(splits, SourceFilesTest::keys);
  }

  @After
  public void close() {
    files.close();
  }

  @Test
  public void filesThatKeepHittingShareRoundTripsWithinABudgetOfDescriptors() throws IOException {
    long before = openEntries();
    for (int i = 0; i < FILES; i++) {
      assertEquals(COLUMNS, read(i));
      assertTrue(openEntries() - before <= 128);
    }
    assertEquals(List.of(1, 5, 4, 20, 20, 100, 25, 125, 10, 50), lookUps);
  }

  @Test
  public void aTaskThatStopsEarlyHasLookedUpLittleMoreAndKeepsNothingOpen() throws IOException {
    long before = openEntries();
    read(0);
    assertEquals(List.of(1, COLUMNS), lookUps);
    read(1);
    assertEquals(before + 3 * COLUMNS, openEntries());
    files.close();
    assertEquals(before, openEntries());
  }

  @Test
  public void aFileThatChangesAfterItWasLookedUpIsNotServed() throws IOException {
    long before = openEntries();
    read(0);
    read(1);
    SourceVersion old = SourceVersion.of(fileSystem(), splits.get(3).toPath());
    Files.delete(path(2));
    Files.write(path(3), Files.readAllBytes(path(3)));
    Twins.settle();

    assertThrows(FileNotFoundException.class, () -> read(2));
    SourceFile rewritten = files.open(splits.get(3));
    assertNotEquals(old, rewritten.version());
    rewritten.openFibers(keys(rewritten), cache).forEach(entry -> assertNull(entry));
    assertEquals(COLUMNS, read(4));
    assertEquals(before, openEntries());
  }

  @Test
  public void theInodeAloneGivesTheVersionThatHadoopsStatusGives() throws IOException {
    org.apache.hadoop.fs.Path path = splits.get(0).toPath();
    assertTrue(LocalFiles.isPlain(fileSystem()));
    assertEquals(
        SourceStatus.of(fileSystem(), path, fileSystem().getFileStatus(path)).version(),
        SourceVersion.of(fileSystem(), path));
  }

  /** Opens a split's fibers as a scan does, and returns how many hit. */
  private int read(int split) throws IOException {
    SourceFile file = files.open(splits.get(split));
    List<EntryReader> hits =
        file.openFibers(keys(file), watched).stream().filter(entry -> entry != null).toList();
    hits.forEach(EntryReader::close);
    file.settle();
    return hits.size();
  }

  private org.apache.hadoop.fs.FileSystem fileSystem() throws IOException {
    return splits.get(0).toPath().getFileSystem(conf);
  }

  private Path path(int file) {
    return folder.resolve(file + ".parquet");
  }

  private static List<EntryKey> keys(SourceFile file) {
    return IntStream.range(0, COLUMNS).mapToObj(i -> file.key(EntryKind.FIBER, "c" + i)).toList();
  }

  /** Counts this process's descriptors of cache entries, once the server has closed its copies. */
  private long openEntries() throws IOException {
    cache.await(List.of(new EntryKey(EntryKind.FIBER, "none", new byte[0])), 0);
    try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
      return descriptors.filter(SourceFilesTest::isEntry).count();
    }
  }

  private static boolean isEntry(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).toString().contains("/entries/");
    } catch (IOException closedMeanwhile) {
      return false;
    }
  }
}
