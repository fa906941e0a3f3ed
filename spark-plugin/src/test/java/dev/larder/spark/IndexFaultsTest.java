package dev.larder.spark;

import static dev.larder.spark.testing.IndexFiles.check;
import static dev.larder.spark.testing.Messages.assertSays;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.larder.spark.testing.IndexFiles;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SparkSession;
import org.junit.After;
import org.junit.Test;

/** Changed data, damaged files and builds that go wrong cost a scan and never a row. */
public class IndexFaultsTest {
  private static final String LOOKUP = "SELECT * FROM t WHERE k = 7";

  private final Twins twins = new Twins();
  private final SparkSession spark = twins.larder;

  @After
  public void mendTheStore() {
    RemoteFileSystem.beforeRead = () -> {};
    RemoteFileSystem.aroundCall = () -> {};
    RemoteFileSystem.FORBIDDEN.clear();
  }

  @Test
  public void aFileRewrittenWithItsLengthAndTimeIsScanned() throws IOException {
    Map<String, String> plain = Map.of("compression", "none");
    Path other =
        twins.table("u", "parquet", twins.stock.sql("SELECT id AS k FROM range(1000)"), plain);
    Path folder =
        twins.table(
            "t", "parquet", twins.stock.sql("SELECT id AS k FROM range(1000, 2000)"), plain);
    Path file = Twins.dataFile(folder);
    Files.delete(file.resolveSibling("." + file.getFileName() + ".crc"));
    spark.sql("CREATE OINDEX i ON t (k)");
    assertEquals(1, twins.same(LOOKUP).metric("larderIndexFilesSkipped"));
    FileTime time = Files.getLastModifiedTime(file);
    assertEquals(Files.size(file), Files.size(Twins.dataFile(other)));
    Files.write(file, Files.readAllBytes(Twins.dataFile(other)));
    Files.setLastModifiedTime(file, time);
    Twins.settle();
    assertEquals(List.of("(7)"), twins.same(LOOKUP).rows());
    assertEquals(0, twins.same("SELECT * FROM t WHERE k = 1007").metric("larderIndexLookups"));
    assertSays(check(spark, "t").toString(), "is stale");
  }

  @Test
  public void refreshBuildsOnlyWhatIsMissingAndRemovesOrphans() throws IOException {
    Path folder = table();
    Path first = Twins.dataFile(folder);
    spark.sql("CREATE OINDEX i ON t (k)");
    List<Path> built = IndexFiles.parts(folder);
    twins
        .stock
        .sql("SELECT id, id AS k FROM range(0, 100, 1, 1)")
        .write()
        .mode("append")
        .parquet(folder.toString());
    assertSays(check(spark, "t").toString(), "is missing");
    twins.view("t", "parquet", folder.toString());
    assertEquals(1, twins.same(LOOKUP).metric("larderIndexLookups"));
    spark.sql("REFRESH OINDEX ON t");
    assertEquals(2, twins.same(LOOKUP).metric("larderIndexLookups"));
    assertTrue(IndexFiles.parts(folder).containsAll(built));
    // A view of one file must not cost the other its part.
    List<Path> all = IndexFiles.find(folder, ".*");
    spark.sql("REFRESH OINDEX ON parquet.`" + first + "`");
    assertEquals(all, IndexFiles.find(folder, ".*"));
    Files.delete(first);
    assertSays(check(spark, "t").toString(), "is orphaned");
    spark.sql("REFRESH OINDEX ON t");
    assertEquals(List.of(), check(spark, "t"));
    assertEquals(1, IndexFiles.parts(folder).size());
    assertFalse(Files.exists(built.get(0).getParent()));
  }

  @Test
  public void aDamagedOrLostPartCostsAScanUntilItIsRefreshed() throws IOException {
    Path folder = table();
    spark.sql("CREATE OINDEX i ON t (k)");
    for (boolean lost : new boolean[] {false, true}) {
      Path part = IndexFiles.parts(folder).get(0);
      if (lost) {
        Files.delete(part);
      } else {
        IndexFiles.flip(part, -9);
      }
      twins.forget();
      assertEquals(1, twins.same(LOOKUP).metric("larderIndexFaults"));
      assertSays(check(spark, "t").toString(), "is damaged", part.getFileName().toString());
      spark.sql("REFRESH OINDEX ON t");
      assertEquals(1, twins.same(LOOKUP).metric("larderIndexLookups"));
    }
    for (Path entry : LocalSpark.entriesOf(folder)) {
      IndexFiles.flip(entry, -20);
    }
    Run run = twins.same(LOOKUP);
    assertEquals(1, run.metric("larderIndexLookups"));
    assertTrue(run.metric("larderIndexPageMisses") > 0);
  }

  @Test
  public void aDamagedManifestIsReportedAndMended() throws IOException {
    Path folder = table();
    spark.sql("CREATE OINDEX i ON t (k)");
    IndexFiles.flip(IndexFiles.manifests(folder).get(0), -30);
    assertEquals(0, twins.same(LOOKUP).metric("larderIndexLookups"));
    assertSays(check(spark, "t").toString(), ".manifest is damaged");
    spark.sql("REFRESH OINDEX ON t");
    assertEquals(1, twins.same(LOOKUP).metric("larderIndexLookups"));
    IndexFiles.flip(IndexFiles.manifests(folder).get(0), 7);
    assertSays(check(spark, "t").toString(), "format version 17");
    assertThrows(AnalysisException.class, () -> spark.sql("CREATE OINDEX i ON t (id)"));
    spark.sql("DROP OINDEX i ON t");
    assertEquals(List.of(), IndexFiles.find(folder, "_i\\..*"));
  }

  @Test
  public void whateverAKilledBuildLeavesIsHarmless() throws IOException {
    Path folder = table();
    spark.sql("CREATE OINDEX i ON t (k)");
    Path manifest = IndexFiles.manifests(folder).get(0);
    byte[] whole = Files.readAllBytes(manifest);
    // As on a store that renames by copying.
    for (int length : new int[] {0, 10, whole.length - 1}) {
      Files.write(manifest, Arrays.copyOf(whole, length));
      assertEquals(0, twins.same(LOOKUP).metric("larderIndexLookups"));
    }
    Files.delete(manifest);
    Path leftOver = IndexFiles.parts(folder).get(0);
    spark.sql("CREATE OINDEX i ON t (k)");
    spark.sql("REFRESH OINDEX ON t");
    assertTrue("it may be of a build that still runs", Files.exists(leftOver));
    Files.setLastModifiedTime(leftOver, FileTime.from(Instant.now().minus(Duration.ofHours(2))));
    assertSays(check(spark, "t").toString(), "left it unfinished");
    spark.sql("REFRESH OINDEX ON t");
    assertFalse(Files.exists(leftOver.getParent()));
    assertEquals(1, twins.same(LOOKUP).metric("larderIndexLookups"));
  }

  @Test
  public void aBuildThatFailsLeavesNothing() throws IOException {
    Path folder = table();
    twins.view("t", "parquet", RemoteFileSystem.uri(folder));
    RemoteFileSystem.aroundCall =
        () -> {
          if (TaskContext.get() != null) {
            throw new IOException("the disk is full");
          }
        };
    assertSays(
        assertThrows(Exception.class, () -> spark.sql("CREATE OINDEX i ON t (k)")).getMessage(),
        "the disk is full");
    assertEquals(List.of(), IndexFiles.find(folder, "_i\\..*"));
  }

  @Test
  public void twoBuildsAtOnceLeaveOneSoundIndex() {
    for (String rival : List.of("k", "id")) {
      Path folder = table();
      twins.view("t", "parquet", RemoteFileSystem.uri(folder));
      CountDownLatch bothBuilding = new CountDownLatch(2);
      ThreadLocal<Boolean> counted = ThreadLocal.withInitial(() -> false);
      RemoteFileSystem.beforeRead =
          () -> {
            if (!counted.get()) {
              counted.set(true);
              bothBuilding.countDown();
            }
            assertTrue(Uninterruptibles.awaitUninterruptibly(bothBuilding, 60, TimeUnit.SECONDS));
          };
      List<CompletableFuture<Boolean>> builds =
          Stream.of("k", rival)
              .map(
                  column ->
                      CompletableFuture.supplyAsync(
                          () -> spark.sql("CREATE OINDEX i ON t (" + column + ")"),
                          work -> new Thread(work).start()))
              .map(build -> build.handle((done, error) -> error == null))
              .toList();
      assertTrue(builds.stream().filter(CompletableFuture::join).count() > 0);
      spark.sql("REFRESH OINDEX ON t");
      assertEquals(List.of(), check(spark, "t"));
      assertEquals(1, IndexFiles.manifests(folder).size());
      assertEquals(1, IndexFiles.parts(folder).size());
      assertEquals(
          1, twins.same("SELECT * FROM t WHERE k = 7 AND id = 7").metric("larderIndexLookups"));
    }
  }

  @Test
  public void anIndexGivesNothingAwayThatItsFilesWouldNot() throws IOException {
    Path folder = table();
    Files.setPosixFilePermissions(
        Twins.dataFile(folder), PosixFilePermissions.fromString("rw-------"));
    spark.sql("CREATE OINDEX i ON t (k)");
    assertEquals("rw-------", mode(IndexFiles.manifests(folder).get(0)));
    assertEquals("rwx------", mode(IndexFiles.parts(folder).get(0).getParent()));
    Path remote = table();
    twins.view("t", "parquet", RemoteFileSystem.uri(remote));
    spark.sql("CREATE OINDEX i ON t (k)");
    String absent = "SELECT * FROM t WHERE k = -1";
    assertEquals(1, twins.same(absent).metric("larderIndexFilesSkipped"));
    RemoteFileSystem.FORBIDDEN.add(remote.toString());
    twins.failsAlike(session -> session.sql(absent));
  }

  @Test
  public void otherReadSettingsAndAddedColumnsAreNotMistaken() {
    Path folder = twins.table("t", "parquet", "SELECT id AS K FROM range(1000)");
    for (SparkSession session : List.of(twins.stock, spark)) {
      session
          .read()
          .schema("k LONG, added INT")
          .parquet(folder.toString())
          .createOrReplaceTempView("t");
    }
    spark.sql("CREATE OINDEX i ON t (k)");
    spark.sql("CREATE OINDEX j ON t (added)");
    assertEquals(
        1,
        twins.same("SELECT * FROM t WHERE k = 7 AND added IS NULL").metric("larderIndexLookups"));
    assertEquals(
        1, twins.same("SELECT * FROM t WHERE added = 1").metric("larderIndexFilesSkipped"));
    twins.set("spark.sql.caseSensitive", true);
    assertEquals(1000, twins.same("SELECT * FROM t WHERE k IS NULL").rows().size());
  }

  @Test
  public void aBuildThatSpillsGivesTheSameRows() {
    Twins tight =
        new Twins(
            LocalSpark.with(
                Map.of("spark.testing.memory", "12000000", "spark.testing.reservedMemory", "0")));
    LongAdder spilled = new LongAdder();
    tight
        .larder
        .sparkContext()
        .addSparkListener(
            new SparkListener() {
              @Override
              public void onTaskEnd(SparkListenerTaskEnd end) {
                spilled.add(end.taskMetrics().diskBytesSpilled());
              }
            });
    tight.table(
        "t",
        "parquet",
        "SELECT id, nullif(id % 1009, 0) AS k, string(id % 1013) AS s FROM range(400000)");
    tight.larder.sql("CREATE OINDEX i ON t (k)");
    tight.larder.sql("CREATE OINDEX j ON t (s) USING BITMAP");
    Run run = tight.same("SELECT * FROM t WHERE k = 7 OR k IS NULL OR s = '11'");
    assertEquals(400_000 - run.rows().size(), run.metric("larderIndexRowsSkipped"));
    assertTrue("the sorts spilled", spilled.sum() > 0);
  }

  private Path table() {
    return twins.table("t", "parquet", "SELECT id, id % 5000 AS k FROM range(20000)");
  }

  private static String mode(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }
}
