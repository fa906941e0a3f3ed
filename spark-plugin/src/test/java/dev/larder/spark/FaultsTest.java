package dev.larder.spark;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.host.HostProcess;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.junit.Test;

/** Whatever happens to the cache, queries give stock Spark's rows. */
public class FaultsTest {
  private static final String ROWS =
      "SELECT id, xxhash64(id) AS h, named_struct('a', array(id, NULL), 's', string(id)) AS n FROM range(60000)";
  private static final String PLACED =
      "SELECT count(*), bit_xor(x) FROM (SELECT xxhash64(monotonically_increasing_id(), *) AS x FROM t)";

  private static volatile Process host;

  @Test
  public void aDamagedEntryChangesNothingAndIsFilledAgain() throws IOException {
    Random random = new Random(5);
    for (String format : List.of("parquet", "orc")) {
      // Batches that do not line up with blocks make the scan resume in the middle of one.
      Twins twins = new Twins().set("spark.sql." + format + ".columnarReaderBatchSize", 3000);
      Path folder = twins.table("t", format, ROWS);
      twins.served(PLACED);
      long fallbacks = 0;
      for (int round = 0; round < 8; round++) {
        List<Path> entries = LocalSpark.entriesOf(folder);
        assertEquals("three fibers and a footer", 4, entries.size());
        try (RandomAccessFile entry = new RandomAccessFile(entries.get(round % 4).toFile(), "rw")) {
          long at = round == 4 ? entry.length() - 1 : random.nextLong(entry.length());
          entry.seek(at);
          int value = entry.read();
          entry.seek(at);
          entry.write(value ^ 1 << random.nextInt(8));
          entry.setLength(round == 5 ? at : entry.length());
        }
        fallbacks += twins.same(PLACED).metric("larderFallbacks");
        twins.served(PLACED);
      }
      assertTrue(fallbacks >= 3);
    }
  }

  @Test
  public void aFullCacheServesWhatFitsAndStaysWithinItsSize() throws IOException {
    Path dir = LocalSpark.newFolder();
    Twins twins =
        new Twins(
            LocalSpark.with(
                Map.of(
                    "spark.larder.cache.dir",
                    dir.toString(),
                    "spark.larder.cache.size",
                    "500 KB")));
    twins.table("t", "parquet", twins.stock.sql(ROWS), Twins.smallGroups());
    twins.set("spark.sql.files.maxPartitionBytes", 200_000);
    twins.same(PLACED);
    twins.same("SELECT * FROM t WHERE h > 9200000000000000000");
    Run last = twins.same(PLACED);
    assertTrue(last.metric("larderHits") > 0 && last.metric("larderMisses") > 0);
    try (Stream<Path> files = Files.walk(dir)) {
      assertTrue(
          files.filter(Files::isRegularFile).mapToLong(f -> f.toFile().length()).sum() <= 512_000);
    }
  }

  @Test
  public void aServerKilledInMidQueryChangesNothing() throws Exception {
    for (boolean warm : new boolean[] {false, true}) {
      Path dir = LocalSpark.newFolder();
      String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
      host =
          new ProcessBuilder(
                  java,
                  "-cp",
                  System.getProperty("java.class.path"),
                  HostProcess.class.getName(),
                  dir.toString(),
                  "1g")
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      try {
        assertTrue(host.inputReader().lines().anyMatch("ready"::equals));
        Twins twins = new Twins(LocalSpark.with(Map.of("spark.larder.cache.dir", dir.toString())));
        twins.table("t", "parquet", twins.stock.sql(ROWS), Twins.smallGroups());
        twins.set("spark.sql.files.maxPartitionBytes", 200_000);
        twins.stock.udf().register("trap", (UDF1<Long, Long>) id -> id, DataTypes.LongType);
        twins
            .larder
            .udf()
            .register("trap", (UDF1<Long, Long>) FaultsTest::killHostAtOneRow, DataTypes.LongType);
        if (warm) {
          twins.served(PLACED);
        }
        twins.same("SELECT sum(trap(id)), bit_xor(xxhash64(h, n)) FROM t");
        assertFalse(host.isAlive());
        // This process takes over as the host, once its pause after the failure is over.
        long deadline = System.nanoTime() + 30_000_000_000L;
        while (twins.same(PLACED).sourceBytes() > 0) {
          assertTrue("the cache serves again", System.nanoTime() < deadline);
        }
      } finally {
        host.destroyForcibly();
      }
    }
  }

  @Test
  public void aCacheThatCannotStartCostsOnlyTime() throws IOException {
    Path notAFolder = Files.createFile(LocalSpark.newFolder().resolve("file"));
    Twins twins =
        new Twins(LocalSpark.with(Map.of("spark.larder.cache.dir", notAFolder.toString())));
    twins.table("t", "orc", ROWS);
    twins.same(PLACED);
    twins.same("SELECT * FROM t WHERE id = 5");
    assertEquals(0, twins.same(PLACED).metric("larderHits"));
  }

  @Test
  public void aStoppingApplicationFinishesItsFillsForTheNext() {
    Map<String, String> settings =
        Map.of(
            "spark.larder.cache.dir",
            LocalSpark.newFolder().toString(),
            "spark.larder.fill.shutdownTimeout",
            "30s");
    Twins first = new Twins(LocalSpark.with(settings));
    Path folder = first.table("t", "parquet", ROWS);
    first.view("t", "parquet", RemoteFileSystem.uri(folder));
    // The fill is held up for longer than the driver would wait without word from the executor.
    long released = System.nanoTime() + 5_000_000_000L;
    Thread test = Thread.currentThread();
    RemoteFileSystem.beforeRead =
        () -> {
          while (TaskContext.get() == null
              && Thread.currentThread() != test
              && System.nanoTime() < released) {
            LockSupport.parkNanos(10_000_000);
          }
        };
    first.larder.sql("SELECT * FROM t WHERE id = 5").collectAsList();
    LocalSpark.stop();
    assertTrue(System.nanoTime() > released);
    Twins second = new Twins(LocalSpark.with(settings));
    second.view("t", "parquet", RemoteFileSystem.uri(folder));
    assertEquals(0, second.same(PLACED).sourceBytes());
  }

  @Test
  public void aSizeThatMakesNoSenseStopsTheApplicationByName() {
    Exception e =
        assertThrows(
            IllegalArgumentException.class,
            () -> LocalSpark.with(Map.of("spark.larder.cache.size", "lots")));
    assertTrue(
        e.getMessage(),
        e.getMessage().contains("spark.larder.cache.size") && e.getMessage().contains("lots"));
  }

  private static Long killHostAtOneRow(Long id) throws InterruptedException {
    if (id == 20_000) {
      host.destroyForcibly().waitFor();
    }
    return id;
  }
}
