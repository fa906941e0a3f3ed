package dev.larder.safety;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertTrue;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.larder.internal.objectstore.LatencyProxy;
import dev.larder.internal.objectstore.RequestHead;
import dev.larder.internal.objectstore.StoreSpeed;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.Run;
import dev.larder.spark.testing.Twins;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.GlobalStorageStatistics;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.After;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/**
 * Hadoop's S3A against a server on loopback, through a proxy that sees each request. The server is
 * the MinIO that the property {@code larder.minio} names, or else S3Proxy.
 */
@RunWith(Parameterized.class)
public class S3aIT {
  private static final String SEVEN_OF_TWENTY =
      "SELECT max(c0), max(c1), max(c5), max(c9), max(c10), max(c14), max(c17) FROM t";
  private static final Map<String, String> TWO_GROUPS =
      Map.of(
          "compression", "none",
          "parquet.block.row.count.limit", "40000",
          "orc.stripe.row.count", "40000",
          "orc.rows.between.memory.checks", "1000");

  private static final List<RequestHead> REQUESTS = new CopyOnWriteArrayList<>();
  private static volatile Consumer<RequestHead> beforeRequest = request -> {};
  private static S3Server s3;
  private static LatencyProxy proxy;
  private static Map<String, String> settings;

  @Parameterized.Parameter public String format;
  private final String folder = UUID.randomUUID().toString();
  private final Twins twins = new Twins(LocalSpark.with(settings));

  /** A query's result, and what it and its fills asked of the store. */
  private record Traffic(Run run, List<RequestHead> requests) {
    long bytes() {
      return requests.stream().mapToLong(RequestHead::rangeBytes).sum();
    }

    long count(String method) {
      return requests.stream().filter(request -> request.method().equals(method)).count();
    }

    @Override
    public String toString() {
      return "%d HEAD, %d GET, %d bytes".formatted(count("HEAD"), count("GET"), bytes());
    }
  }

  @Parameterized.Parameters(name = "{0}")
  public static List<String> formats() {
    return List.of("parquet", "orc");
  }

  @BeforeClass
  public static void start() throws Exception {
    s3 = new S3Server(System.getProperty("larder.minio", ""));
    proxy =
        new LatencyProxy(
            s3.port,
            new StoreSpeed(0, 10_000),
            request -> {
              REQUESTS.add(request);
              beforeRequest.accept(request);
            });
    settings = s3.settings.ofSpark(proxy.endpoint());
    settings.put("spark.hadoop.parquet.hadoop.vectored.io.enabled", "true");
  }

  @AfterClass
  public static void stop() throws IOException {
    s3.close();
    proxy.close();
  }

  @After
  public void removeHook() {
    beforeRequest = request -> {};
  }

  @Test
  public void aColdScanAsksForWhatStockSparkDoesAndAWarmSplitMakesOneRequest() throws IOException {
    long size = putWideTable();
    twins.set("spark.sql.files.maxPartitionBytes", size / 2 + 1);
    for (String filter : List.of("", " WHERE c0 > -9000000000000000000")) {
      Traffic stock = trafficOf(twins.stock.sql(SEVEN_OF_TWENTY + filter));
      twins.forget();
      Traffic cold = trafficOf(twins.larder.sql(SEVEN_OF_TWENTY + filter));
      Traffic warm = trafficOf(twins.larder.sql(SEVEN_OF_TWENTY + filter));
      String all = "%s%s: stock %s; cold %s; warm %s".formatted(format, filter, stock, cold, warm);
      System.out.println(all);
      assertEquals(stock.run.rows(), cold.run.rows());
      assertEquals(stock.run.rows(), warm.run.rows());
      assertTrue(all, cold.requests.size() <= stock.requests.size());
      assertTrue(all, cold.bytes() <= 1.2 * stock.bytes() && cold.bytes() > size / 4);
      assertEquals(all, 2, warm.requests.size());
      assertEquals(all, 2, warm.count("HEAD"));
      assertEquals(14, warm.run.metric("larderHits"));
    }
  }

  @Test
  public void aMissAsksForItsRangesSideBySide() throws IOException {
    putWideTable();
    twins.set("spark.sql.files.minPartitionNum", 1);
    for (String content : List.of("decoded", "raw")) {
      twins.larder.conf().set("spark.larder.cache.content", content);
      List<String> expected = Run.of(twins.stock.sql(SEVEN_OF_TWENTY)).rows();
      AtomicBoolean together = holdUntil(2, request -> request.rangeBytes() > 300_000);
      assertEquals(expected, Run.of(twins.larder.sql(SEVEN_OF_TWENTY)).rows());
      assertTrue(content, together.get());
      Traffic warm = trafficOf(twins.larder.sql(SEVEN_OF_TWENTY));
      assertEquals(expected, warm.run.rows());
      assertEquals(content, 1, warm.requests.size());
    }
  }

  @Test
  public void aTaskAsksForTheVersionsOfItsFilesSideBySide() {
    Path file = write("SELECT id FROM range(1000)");
    IntStream.range(0, 20).forEach(i -> put("data" + i, file));
    twins.view("t", format, "s3a://bucket/" + folder);
    twins.set("spark.sql.files.minPartitionNum", 1);
    String sql = "SELECT sum(id) FROM t";
    List<String> expected = twins.same(sql).rows();
    AtomicBoolean together = holdUntil(4, request -> true);
    Traffic warm = trafficOf(twins.larder.sql(sql));
    assertEquals(expected, warm.run.rows());
    assertTrue(together.get());
    assertEquals(20, warm.requests.size());
    assertEquals(20, warm.run.metric("larderHits"));
  }

  @Test
  public void anObjectThatIsReplacedAfterItsVersionWasTakenGivesTheRowsOfOneVersion()
      throws IOException {
    String rows = "SELECT id + %d.5d AS a, id + %<d.25d AS b FROM range(50000)";
    Path first = write(rows.formatted(1_000_000));
    Path second = write(rows.formatted(2_000_000));
    assertEquals(Files.size(first), Files.size(second));
    put("data", first);
    twins.view("t", format, "s3a://bucket/" + folder);
    twins.served("SELECT max(a) FROM t");
    beforeRequest =
        request -> {
          if (request.method().equals("GET")) {
            beforeRequest = later -> {};
            put("data", second);
          }
        };
    String sql = "SELECT max(a), max(b) FROM t";
    List<String> during = Run.of(twins.larder.sql(sql)).rows();
    assertEquals(List.of("(2049999.5, 2049999.25)"), during);
    assertEquals(during, twins.served(sql).rows());
  }

  @Test
  public void anObjectIsServedUntilItsEtagChanges() {
    List<List<String>> answers = new ArrayList<>();
    for (int version = 0; version < 2; version++) {
      put("data", write("SELECT id, hash(id, " + version + ") AS h FROM range(50000)"));
      twins.view("t", format, "s3a://bucket/" + folder);
      String sql = "SELECT sum(id), sum(h) FROM t";
      long before = bytesRead();
      answers.add(twins.same(sql).rows());
      assertTrue(bytesRead() > before);
      before = bytesRead();
      Run warm = Run.of(twins.larder.sql(sql));
      assertEquals(answers.get(version), warm.rows());
      assertEquals(2, warm.metric("larderHits"));
      assertEquals("bytes by S3A's own counter", before, bytesRead());
    }
    assertNotEquals(answers.get(0), answers.get(1));
    twins.larder.sql("CREATE OINDEX i ON t (id)");
    assertEquals(1, twins.same("SELECT * FROM t WHERE id = 7").metric("larderIndexLookups"));
    twins
        .larder
        .read()
        .format(format)
        .option("fs.s3a.impl.disable.cache", true)
        .option("fs.s3a.encryption.algorithm", "SSE-KMS")
        .load("s3a://bucket/" + folder)
        .createOrReplaceTempView("keyed");
    assertEquals(
        1, Run.of(twins.larder.sql("SELECT sum(id) FROM keyed")).metric("larderFallbacks"));
    s3.client.deleteObject(request -> request.bucket("bucket").key(folder + "/data"));
    twins.failsAlike(spark -> spark.table("t"));
  }

  /** Holds back the requests of a kind until this many wait at once, and says whether they did. */
  private static AtomicBoolean holdUntil(int count, Predicate<RequestHead> kind) {
    CountDownLatch waiting = new CountDownLatch(count);
    AtomicBoolean together = new AtomicBoolean();
    AtomicBoolean gaveUp = new AtomicBoolean();
    beforeRequest =
        request -> {
          if (kind.test(request) && !gaveUp.get()) {
            waiting.countDown();
            gaveUp.compareAndSet(
                false, !Uninterruptibles.awaitUninterruptibly(waiting, 30, TimeUnit.SECONDS));
            together.set(!gaveUp.get());
          }
        };
    return together;
  }

  private long putWideTable() throws IOException {
    String columns =
        IntStream.range(0, 20)
            .mapToObj(i -> "xxhash64(id, %d) AS c%<d".formatted(i))
            .collect(Collectors.joining(", "));
    Dataset<Row> rows = twins.stock.sql("SELECT " + columns + " FROM range(79000)");
    Path file = Twins.dataFile(twins.table("local", format, rows, TWO_GROUPS));
    put("data", file);
    twins.view("t", format, "s3a://bucket/" + folder);
    return Files.size(file);
  }

  private Path write(String sql) {
    return Twins.dataFile(twins.table("local", format, twins.stock.sql(sql), Twins.fixedSize()));
  }

  private void put(String name, Path file) {
    s3.client.putObject(request -> request.bucket("bucket").key(folder + "/" + name), file);
  }

  private static Traffic trafficOf(Dataset<Row> query) {
    // Spark looks for a table's folder while it plans, with Larder or without.
    query.queryExecution().executedPlan();
    REQUESTS.clear();
    return new Traffic(Run.of(query), List.copyOf(REQUESTS));
  }

  private static long bytesRead() {
    return GlobalStorageStatistics.INSTANCE.get("s3a").getLong("bytesRead");
  }
}
