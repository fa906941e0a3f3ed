package dev.larder.spark;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.RemoteFileSystem.Read;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.After;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** What a miss asks of a source that is slow to ask. */
@RunWith(Parameterized.class)
public class RemoteSourceTest {
  private static final String ROWS =
      "SELECT id, xxhash64(id, 1) AS a, xxhash64(id, 2) AS b, xxhash64(id, 3) AS c FROM range(200000)";

  @Parameterized.Parameter public String format;
  private final Twins twins = new Twins();

  @Parameterized.Parameters(name = "{0}")
  public static List<String> formats() {
    return List.of("parquet", "orc");
  }

  @After
  public void removeDelay() {
    RemoteFileSystem.beforeRead = () -> {};
  }

  @Test
  public void aMissReadsEachByteOnceInLargeRanges() throws IOException {
    long size = create(Map.of());
    for (String filter :
        new String[] {"", " WHERE a > 0", " WHERE id BETWEEN 100 AND 200", " LIMIT 5"}) {
      twins.forget();
      String sql = "SELECT max(id), max(a), max(b), max(c) FROM (SELECT * FROM t" + filter + ")";
      List<Read> reads = readsOf(sql);
      assertTrue(filter + reads, bytes(reads) > size * 0.98 && bytes(reads) < size * 1.02);
      assertTrue(filter + reads, reads.size() < 30);
      assertEquals(0, twins.same("SELECT sum(hash(*)) FROM t").sourceBytes());
    }
  }

  @Test
  public void aPartlyCachedRowGroupReadsOnlyItsMissingColumns() throws IOException {
    long size = create(Map.of());
    for (String filter : new String[] {"", " WHERE a > 0"}) {
      twins.forget();
      twins.served("SELECT max(a), max(b) FROM t");
      String sql = "SELECT max(a), max(b), max(c) FROM t" + filter;
      assertTrue(bytes(readsOf(sql)) < size * 0.35);
      assertEquals(0, twins.same(sql).sourceBytes());
    }
  }

  @Test
  public void tasksThatMissTogetherFillOnce() throws IOException {
    long size = create(Map.of());
    twins.warm("SELECT count(*) FROM t");
    RemoteFileSystem.beforeRead = () -> LockSupport.parkNanos(50_000_000);
    twins.set("spark.sql.files.minPartitionNum", 1);
    String sql = "SELECT max(x) FROM (SELECT a + 0.5d AS x FROM t UNION ALL SELECT a * 2d FROM t)";
    assertTrue(bytes(readsOf(sql)) < size * 0.35);
  }

  @Test
  public void aLookupDoesNotPullTheWholeTableIn() throws IOException {
    long size = create(Twins.smallGroups());
    twins.set("spark.sql.files.maxPartitionBytes", size / 10);
    assertTrue(bytes(readsOf("SELECT * FROM t WHERE id = 77")) < size * 0.45);
    twins.served("SELECT * FROM t WHERE id = 77");
    assertEquals(List.of(), readsOf("SELECT * FROM t WHERE id = 78"));
  }

  @Test
  public void pageIndexesAreReadInRangesWhenTheFooterIsCached() throws IOException {
    create(Map.of());
    twins.warm("SELECT count(*) FROM t");
    List<Read> reads = readsOf("SELECT * FROM t WHERE id BETWEEN 100 AND 200");
    assertTrue(reads.size() + " reads", !reads.isEmpty() && reads.size() < 30);
  }

  @Test
  public void cachedColumnsNeverMeetThoseOfAFileThatIsReplacedDuringTheQuery() throws IOException {
    Map<String, String> plain = Twins.fixedSize();
    String rows = "SELECT id + %d.5d AS a, id + %<d.25d AS b FROM range(50000)";
    Path folder = twins.table("t", format, twins.stock.sql(rows.formatted(1_000_000)), plain);
    Path file = Twins.dataFile(folder);
    byte[] next =
        Files.readAllBytes(
            Twins.dataFile(
                twins.table("u", format, twins.stock.sql(rows.formatted(2_000_000)), plain)));
    assertEquals(Files.size(file), next.length);
    twins.view("t", format, RemoteFileSystem.uri(folder));
    twins.served("SELECT max(a) FROM t");
    RemoteFileSystem.beforeRead =
        () -> {
          RemoteFileSystem.beforeRead = () -> {};
          overwrite(file, next);
        };
    Run run = Run.of(twins.larder.sql("SELECT max(a), max(b) FROM t"));
    assertEquals(Run.of(twins.stock.sql("SELECT max(a), max(b) FROM u")).rows(), run.rows());
    assertTrue(run.metric("larderFallbacks") > 0);
    twins.served("SELECT max(a), max(b) FROM t");
  }

  @Test
  public void aThreadThatAFillStartsHasTheUsualPriority() throws Exception {
    create(Map.of());
    CompletableFuture<String> ofChild = new CompletableFuture<>();
    RemoteFileSystem.beforeRead =
        () -> {
          if (Thread.currentThread().getName().equals("larder-fill")) {
            new Thread(() -> ofChild.complete(niceValue())).start();
          }
        };
    twins.larder.sql("SELECT * FROM t WHERE id = 5").collectAsList();
    assertEquals(niceValue(), ofChild.get(2, TimeUnit.MINUTES));
    twins.served("SELECT * FROM t WHERE id = 5");
  }

  private static String niceValue() {
    try {
      String stat = Files.readString(Path.of("/proc/thread-self/stat"));
      return stat.substring(stat.lastIndexOf(')') + 2).split(" ")[16];
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void overwrite(Path file, byte[] content) {
    try {
      Files.write(file, content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private long create(Map<String, String> options) throws IOException {
    Path folder = twins.table("t", format, twins.stock.sql(ROWS), options);
    twins.view("t", format, RemoteFileSystem.uri(folder));
    return Files.size(Twins.dataFile(folder));
  }

  private List<Read> readsOf(String sql) {
    List<String> expected = Run.of(twins.stock.sql(sql)).sortedRows();
    RemoteFileSystem.READS.clear();
    assertEquals(expected, Run.of(twins.larder.sql(sql)).sortedRows());
    return List.copyOf(RemoteFileSystem.READS);
  }

  private static long bytes(List<Read> reads) {
    return reads.stream().mapToLong(Read::length).sum();
  }
}
