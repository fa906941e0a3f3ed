package dev.larder.safety.faults;

import static org.junit.Assert.assertTrue;

import com.google.common.base.Throwables;
import dev.larder.internal.posix.FailingIo;
import dev.larder.spark.LarderPlugin;
import dev.larder.spark.testing.LocalSpark;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.spark.sql.SparkSession;

/** One user's Spark, in which half of a fault run's readers query tables at random. */
public final class ReadersMain {
  private ReadersMain() {}

  public static void main(String[] args) throws Exception {
    Stage stage = new Stage(Path.of(args[0]));
    long seed = Long.parseLong(args[1]);
    String user = args[2];
    int threads = Sources.READERS / 2;
    FailingIo.install(false);
    FailingIo.atRandom(seed, Stage.FAILING_SHARE, stage.faults());
    Sources sources = new Sources(stage.folder());
    Map<String, String> settings = sources.sparkSettings();
    settings.put("spark.master", "local[" + threads + "]");
    settings.put("spark.larder.service.dir", stage.folder().toString());
    settings.put("spark.local.dir", stage.folder().resolve("local").toString());
    settings.put("spark.sql.ui.retainedExecutions", "10");
    SparkSession spark = LocalSpark.with(settings);
    awaitTables(stage, spark);
    List<Thread> readers = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      int reader = user.equals("alice") ? i : threads + i;
      SparkSession session = spark.newSession();
      session.conf().set("spark.larder.cache.content", i == 0 ? "raw" : "decoded");
      FaultQuery.prepare(session, true);
      readers.add(
          new Thread(() -> read(stage, sources, session, reader, user, new Random(seed + reader))));
    }
    readers.forEach(Thread::start);
    for (Thread reader : readers) {
      reader.join();
    }
    assertTrue(LarderPlugin.awaitFills(60_000));
    System.out.println("idle");
    System.in.read();
    System.exit(0);
  }

  /** Uses the wait to load Spark's classes, which would otherwise take much of a short run. */
  private static void awaitTables(Stage stage, SparkSession spark) throws InterruptedException {
    if (!Files.exists(stage.created())) {
      spark.sql("SELECT count(*) FROM range(9) t JOIN range(9) u USING (id)").collectAsList();
    }
    while (!Files.exists(stage.created())) {
      Thread.sleep(100);
    }
  }

  private static void read(
      Stage stage, Sources sources, SparkSession spark, int reader, String user, Random random) {
    SourceTable table = sources.tables().get(reader % Sources.HOT);
    while (Files.exists(stage.running())) {
      // A reader stays with a table for a few queries, so that they can hit what it has filled.
      table = random.nextInt(4) == 0 ? sources.any(random) : table;
      FaultQuery query = FaultQuery.values()[random.nextInt(FaultQuery.values().length)];
      SourceTable partner = query.isJoin() ? sources.partnerOf(table, random) : null;
      try {
        RunCounts counts = new CheckedQuery(sources, query, table, partner).run(spark, reader);
        Stage.append(stage.reads(user), counts.toString());
        Thread.sleep(random.nextInt(Integer.getInteger("larder.pauseMillis")));
      } catch (Throwable e) {
        Stage.append(stage.failures(), user + ": " + Throwables.getStackTraceAsString(e));
      }
    }
  }
}
