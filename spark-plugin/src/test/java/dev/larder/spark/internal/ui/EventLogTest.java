package dev.larder.spark.internal.ui;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.host.Fixtures;
import dev.larder.spark.internal.executor.LarderExecutor;
import dev.larder.spark.internal.rpc.DriverLink;
import dev.larder.spark.internal.rpc.Endpoints;
import dev.larder.spark.internal.rpc.Message;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.testing.Drivers;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.rpc.RpcEndpointRef;
import org.apache.spark.scheduler.ReplayListenerBus;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.junit.After;
import org.junit.Test;

/** What Larder adds to Spark's event log, as Spark's own writer and reader handle it. */
public class EventLogTest {
  private static final int EXECUTORS = 999;
  private static final int MAX_EVENT_BYTES = 450;

  private final Path logs = LocalSpark.newFolder();

  private Twins start() {
    return new Twins(
        LocalSpark.with(
            Map.of(
                "spark.eventLog.enabled", "true",
                "spark.eventLog.dir", logs.toUri().toString(),
                "spark.eventLog.compress", "false",
                "spark.eventLog.rolling.enabled", "false")));
  }

  @After
  public void stop() {
    LocalSpark.stop();
  }

  @Test
  public void aThousandBusyExecutorsAddLittleAndTheirLastFiguresAreKept() throws Exception {
    long start = System.nanoTime();
    Twins twins = start();
    UsageListener live = Drivers.of(twins.larder).usage();
    DriverLink driver = new DriverLink(SparkEnv.get());
    int rounds = 5;
    for (int round = 1; round <= rounds; round++) {
      for (int executor = 0; executor < EXECUTORS; executor++) {
        driver.ask(report(executor, round));
      }
      JsonNode rows = live.toJson().path("executors");
      assertEquals(EXECUTORS, rows.size());
      for (JsonNode row : rows) {
        assertEquals(1_000_000_000L + round, row.path("hits").asLong());
      }
    }
    Fixtures.eventually(
        "the running application's log has figures", () -> !figureLines().isEmpty());
    JsonNode before = live.toJson();
    LocalSpark.stop();

    long turns = (System.nanoTime() - start) / FigureLog.PERIOD.toNanos() + 1;
    List<String> lines = figureLines();
    long bytes = lines.stream().mapToLong(line -> line.length() + 1).sum();
    System.out.printf(
        "FIGURES: %d reports made %d events of %d bytes%n",
        rounds * EXECUTORS, lines.size(), bytes);
    assertTrue(lines.size() + " events", lines.size() <= EXECUTORS + turns);
    assertTrue(bytes + " bytes", bytes <= (EXECUTORS + turns) * MAX_EVENT_BYTES);
    assertEquals(before, replay(Files.readString(log())));
  }

  @Test
  public void theLastQueryBeforeTheEndIsCounted() throws Exception {
    Twins twins = start();
    twins.table("t", "parquet", "SELECT id FROM range(1000)");
    twins.served("SELECT id FROM t");
    LarderExecutor executor = LarderExecutor.get();
    executor.awaitRegistration();
    twins.larder.sql("SELECT id FROM t").collectAsList();
    long hits = executor.count("hits");
    LocalSpark.stop();
    JsonNode history = replay(Files.readString(log()));
    assertEquals(hits, history.at("/executors/0/hits").asLong());
    assertEquals(2, history.at("/executors/0/entries").asLong());
    assertEquals(2, history.at("/tables/0/larderHits").asLong());
  }

  @Test
  public void manyExecutorsAreToldToReportLessOften() throws Exception {
    start();
    DriverLink driver = new DriverLink(SparkEnv.get());
    RpcEndpointRef endpoint = Endpoints.listen(SparkEnv.get(), "unused", message -> null);
    Map<Integer, Object> seconds = new HashMap<>();
    for (int executor = 1; executor <= 1000; executor++) {
      driver.ask(new Message.Hello("" + executor, "host", "/cache", endpoint));
      seconds.put(executor, driver.ask(report(executor, 1)));
    }
    assertEquals(List.of(1, 1, 2, 5), Stream.of(1, 200, 201, 1000).map(seconds::get).toList());
  }

  @Test
  public void aHeldUpListenerOfLardersDelaysNoOther() throws Exception {
    Twins twins = start();
    twins.table("t", "parquet", "SELECT id FROM range(10)");
    twins.stock.sparkContext().listenerBus().waitUntilEmpty();
    CountDownLatch ended = new CountDownLatch(1);
    twins
        .stock
        .sparkContext()
        .addSparkListener(
            new SparkListener() {
              @Override
              public void onJobEnd(SparkListenerJobEnd end) {
                ended.countDown();
              }
            });
    synchronized (Drivers.of(twins.larder).usage()) {
      twins.larder.sql("SELECT id FROM t").collectAsList();
      assertTrue(ended.await(30, TimeUnit.SECONDS));
    }
  }

  @Test
  public void theLogsOfTheFirstReleaseStillLoad() {
    String log =
        """
        {"Event":"dev.larder.spark.internal.ui.ScanEvent","version":1,"table":"t","whyNotCached":"why","accumulators":{}}
        {"Event":"dev.larder.spark.internal.ui.ExecutorEvent","version":1,"executor":"1","host":"h","figures":{"hits":1}}
        {"Event":"dev.larder.spark.internal.ui.ExecutorEvent","version":1,"executor":"1","host":"h","figures":{"hits":5}}
        """;
    assertEquals(
        "{'tables':[{'table':'t','scans':1,'notCached':[{'why':'why','scans':1}]}],'executors':[{'executor':'1','host':'h','hits':5}]}",
        replay(log).toString().replace('"', '\''));
  }

  /** A report with all the figures, each of ten digits. */
  private static Message.Counters report(int executor, int round) {
    Map<String, Long> figures = new HashMap<>();
    for (String name :
        "hits misses loads loadNanos bytes entries indexBytes indexEntries dataBytes dataEntries evictions"
            .split(" ", -1)) {
      figures.put(name, 1_000_000_000L + round);
    }
    return new Message.Counters(
        "" + executor, "worker-" + executor + ".cluster.example", figures, false);
  }

  private Path log() {
    return logs.toFile().listFiles((folder, name) -> !name.startsWith("."))[0].toPath();
  }

  private List<String> figureLines() throws IOException {
    return Files.readAllLines(log()).stream()
        .filter(line -> line.contains("ExecutorEvent"))
        .toList();
  }

  private static JsonNode replay(String log) {
    UsageListener history = new UsageListener();
    ReplayListenerBus bus = new ReplayListenerBus();
    bus.addListener(history);
    assertTrue(bus.replay(Scala.iterator(log.lines().iterator()), "log", false, line -> true));
    return history.toJson();
  }
}
