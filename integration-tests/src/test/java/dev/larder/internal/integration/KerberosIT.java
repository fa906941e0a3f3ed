package dev.larder.internal.integration;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.larder.internal.integration.console.Console;
import dev.larder.internal.integration.console.ExecutorState;
import dev.larder.internal.integration.console.Reply;
import dev.larder.internal.integration.hadoop.SecuredCluster;
import dev.larder.internal.integration.process.Exit;
import dev.larder.internal.integration.process.Loopback;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.FixMethodOrder;
import org.junit.Test;
import org.junit.runners.MethodSorters;

/**
 * The service, its page and fills on a cluster that asks for Kerberos. Applications are slow to
 * start, so the tests are the steps of one story, in the order of their names.
 */
@FixMethodOrder(MethodSorters.NAME_ASCENDING)
public class KerberosIT {
  private static final String SALES = "/user/alice/sales";
  private static final String RETURNS = "/user/alice/returns";
  private static final String NOTES = "/user/bob/notes";
  private static final String ALL_ROWS = "SELECT shop, count(*), sum(id) FROM %s GROUP BY shop";

  /** Spark skips most pages for this, so the rest is left to a fill in the background. */
  private static final String FEW_ROWS = "SELECT id, shop FROM %s WHERE id BETWEEN 100 AND 120";

  private static WorkFolder scratch;
  private static SecuredCluster cluster;
  private static Console application;
  private static List<String> expected;

  @BeforeClass
  public static void submitAsAProxyUser() throws Exception {
    scratch = new WorkFolder();
    cluster = new SecuredCluster(scratch);
    application =
        cluster.submit(
            SparkVersion.SPARK_4_1, "portal", "--master", "yarn", "--proxy-user", "alice");
    create(SALES);
    expected = application.run("stock", ALL_ROWS.formatted("sales")).rows();
    assertEquals(7, expected.size());
  }

  @AfterClass
  public static void stopCluster() {
    scratch.close();
  }

  @Test
  public void step1ABackgroundFillReadsWithTheProxyUsersToken() throws Exception {
    assertEquals(
        Set.of("alice (auth:TOKEN) via portal@LARDER.TEST (auth:TOKEN)"), fillInBackground(SALES));
  }

  @Test
  public void step2TheEntriesAndContainersAreTheProxyUsers() throws Exception {
    JsonNode report = report("ops");
    assertEquals(List.of("alice"), report.path("users").findValuesAsText("user"));
    assertEquals(List.of("alice", "alice"), report.path("containers").findValuesAsText("user"));
  }

  /** The NodeManager has {@code yarn.acl.enable=false}, which makes nobody an administrator. */
  @Test
  public void step3ThePageNeedsATicketAndShowsPathsOnlyToOwnersAndAdministrators()
      throws Exception {
    for (String page : List.of("/larder", "/larder/json")) {
      for (String claim : List.of("", "?user.name=ops")) {
        assertEquals(401, Loopback.get(cluster.node().url(page + claim)).statusCode());
      }
      for (String user : List.of("alice", "ops")) {
        assertTrue(user, page(user, page).contains(SALES));
      }
      for (String user : List.of("bob", "portal")) {
        assertFalse(user, page(user, page + "?user.name=ops&doAs=ops").contains(SALES));
      }
    }
    assertTrue(page("bob", "/node").contains("Larder Cache"));
  }

  @Test
  public void step4AnExpiredTokenFailsAWarmQueryUntilItIsRenewed() throws Exception {
    assertEquals(1, cluster.tokens("expire", "alice"));
    assertFailsAsStockSpark("has expired");
    cluster.tokens("renew", "alice");
    assertWarm("sales");
  }

  @Test
  public void step5ACancelledTokenFailsAWarmQuery() throws Exception {
    assertEquals(1, cluster.tokens("cancel", "alice"));
    assertFailsAsStockSpark("can't be found in cache");
  }

  @Test
  public void step6TheUsersOwnApplicationHitsAndFillsOnAfterItsTokenIsReplaced() throws Exception {
    application.close();
    application =
        cluster.submit(
            SparkVersion.SPARK_4_1,
            null,
            "--master=yarn",
            "--deploy-mode=cluster",
            "--principal=alice",
            "--keytab=" + cluster.keytab("alice"),
            // A token lasts a day, so Spark fetches a new one every nine seconds.
            "--conf=spark.security.credentials.renewalRatio=0.0001");
    view(SALES);
    assertWarm("sales");
    // The fills' thread has now run under a token that is about to be cancelled.
    create(RETURNS + "_before");
    fillInBackground(RETURNS + "_before");

    int used = cluster.tokens("count", "alice");
    // By the time of the second new token, the executor has been sent the first.
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(3);
    while (cluster.tokens("count", "alice") < used + 3) {
      assertTrue("Spark fetches new tokens", System.nanoTime() < deadline);
      Thread.sleep(500);
    }
    for (int token = 0; token < used; token++) {
      cluster.tokens("cancel-oldest", "alice");
    }
    awaitNewConnections();
    assertWarm("sales");
    create(RETURNS);
    assertEquals(Set.of("alice@LARDER.TEST (auth:TOKEN)"), fillInBackground(RETURNS));
  }

  @Test
  public void step7AnotherUserOfTheSameProxyIsDeniedWhatIsCached() throws Exception {
    application.close();
    application =
        cluster.submit(SparkVersion.SPARK_3_5, "portal", "--master", "yarn", "--proxy-user", "bob");
    view(SALES);
    assertFailsAsStockSpark("Permission denied: user=bob");
    create(NOTES);
    assertEquals(
        Set.of("bob (auth:TOKEN) via portal@LARDER.TEST (auth:TOKEN)"), fillInBackground(NOTES));
    assertEquals(Set.of("alice", "bob"), owners());
  }

  @Test
  public void step8ATheClusterCommandsDoNothingWithoutATicket() throws Exception {
    String node = cluster.node().url("");
    for (String command : List.of("status --cluster", "evict --cluster --all")) {
      assertTrue(larder(1, null, command).contains("Run kinit"));
    }
    HttpRequest claim =
        HttpRequest.newBuilder(URI.create(node + "/larder/evict?user.name=ops"))
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString("{\"all\": true}"))
            .build();
    assertEquals(
        401, HttpClient.newHttpClient().send(claim, BodyHandlers.discarding()).statusCode());
    assertEquals(Set.of("alice", "bob"), owners());
  }

  @Test
  public void step8BAUserShowsAndEvictsOnlyTheirOwnEntries() throws Exception {
    String status = larder(0, "bob", "status --cluster");
    assertTrue(status, status.contains(NOTES) && !status.contains(SALES));
    assertTrue(larder(1, "bob", "evict --cluster --user alice").contains("bob may not evict"));
    assertEquals(Set.of("alice", "bob"), owners());
    larder(0, "bob", "evict --cluster --all");
    assertEquals(Set.of("alice"), owners());
    Reply cold = application.run("counted", ALL_ROWS.formatted("notes"));
    assertEquals(expected, cold.rows());
    assertTrue(cold.toString(), cold.hits() == 0 && cold.sourceBytes() > 0);
  }

  @Test
  public void step8CAnAdministratorShowsAndEvictsEveryonesEntries() throws Exception {
    String status = larder(0, "ops", "status --cluster");
    assertTrue(status, status.contains(NOTES) && status.contains(SALES));
    larder(0, "ops", "evict --cluster --user alice");
    assertEquals(Set.of("bob"), owners());
    larder(0, "ops", "evict --cluster --all");
    assertEquals(Set.of(), owners());
  }

  /** Here the process is logged in as the proxy, and one Unix user owns the embedded cache. */
  @Test
  public void step9InLocalModeFillsAndHitsAreTheProxyUsersToo() throws Exception {
    application.close();
    application =
        cluster.submit(SparkVersion.SPARK_4_1, "portal", "--master=local", "--proxy-user=alice");
    view(SALES);
    for (String reader : readersOfFill(SALES)) {
      assertTrue(reader, reader.startsWith("alice "));
    }
    Reply warm = application.run("larder", ALL_ROWS.formatted("sales"));
    assertEquals(expected, warm.rows());
    assertTrue(warm.toString(), warm.hits() > 0 && warm.misses() == 0);
    application.close();
    application =
        cluster.submit(SparkVersion.SPARK_4_1, "portal", "--master=local", "--proxy-user=bob");
    view(SALES);
    assertFailsAsStockSpark("Permission denied: user=bob");
    application.close();
  }

  /** Writes a table of one file that others can list, and that only its owner can read. */
  private static void create(String path) throws Exception {
    application.run(
        "stock",
        "INSERT OVERWRITE DIRECTORY '%s' USING parquet SELECT id, CAST(id %% 7 AS INT) shop FROM range(0, 400000, 1, 1)"
            .formatted(path));
    view(path);
    String file =
        application
            .run("stock", "SELECT input_file_name() FROM " + name(path) + " LIMIT 1")
            .rows()
            .get(0);
    application.run("chmod", "600", file.substring(1, file.length() - 1));
  }

  private static void view(String path) throws Exception {
    application.run(
        "stock",
        "CREATE TEMPORARY VIEW %s (id BIGINT, shop INT) USING parquet OPTIONS (path '%s')"
            .formatted(name(path), path));
  }

  private static String name(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  /** Has a table filled, checks that it is then served, and returns who read it for that. */
  private static Set<String> fillInBackground(String path) throws Exception {
    Set<String> readers = readersOfFill(path);
    assertWarm(name(path));
    return readers;
  }

  /** Runs a query of a few rows, waits for its fill, and returns the users in HDFS's audit log. */
  private static Set<String> readersOfFill(String path) throws Exception {
    String query = FEW_ROWS.formatted(name(path));
    List<String> rows = application.run("stock", query).rows();
    int earlier = cluster.audit().size();
    Reply cold = application.run("counted", query);
    assertEquals(rows, cold.rows());
    assertTrue(cold.toString(), cold.hits() == 0 && cold.misses() > 0);
    assertTrue("the fills' thread has started", hasThread(cold.executors().get(0), "larder-fill"));
    Set<String> readers =
        cluster.audit().stream()
            .skip(earlier)
            .filter(line -> line.contains("src=" + path + "/"))
            .map(line -> line.replaceFirst(".*\\bugi=([^\t]*)\t.*", "$1"))
            .collect(Collectors.toSet());
    assertFalse(readers.isEmpty());
    return readers;
  }

  private static boolean hasThread(ExecutorState executor, String name) throws IOException {
    for (File thread : new File("/proc/" + executor.pid() + "/task").listFiles()) {
      try {
        if (Files.readString(thread.toPath().resolve("comm")).startsWith(name)) {
          return true;
        }
      } catch (NoSuchFileException ended) {
        // The fills' thread is not one that ends.
      }
    }
    return false;
  }

  private static void assertWarm(String table) throws Exception {
    Reply warm = application.run("counted", ALL_ROWS.formatted(table));
    assertEquals(expected, warm.rows());
    assertEquals(warm.toString(), 0, warm.sourceBytes());
    assertTrue(warm.toString(), warm.hits() > 0 && warm.misses() == 0);
  }

  /** Both readers must fail for the same reason, and with the same chain of exceptions. */
  private static void assertFailsAsStockSpark(String reason) throws Exception {
    awaitNewConnections();
    String larder = application.send("larder", ALL_ROWS.formatted("sales")).call().error();
    String stock = application.send("stock", ALL_ROWS.formatted("sales")).call().error();
    assertTrue(stock, stock.contains(reason));
    assertTrue(larder, larder.contains(reason));
    assertEquals(exceptionsIn(stock), exceptionsIn(larder));
  }

  private static List<String> exceptionsIn(String chain) {
    return chain
        .lines()
        .filter(line -> line.matches("([a-z0-9]+\\.)+[A-Z][\\w$]*[:(].*"))
        .map(line -> line.substring(0, line.indexOf(':')))
        .toList();
  }

  /** The NameNode looks at a token only when a connection is made. */
  private static void awaitNewConnections() throws InterruptedException {
    Thread.sleep(8 * SecuredCluster.IDLE_MILLIS);
  }

  private static String page(String user, String path) throws Exception {
    HttpResponse<String> response = cluster.get(user, path);
    assertEquals(response.body(), 200, response.statusCode());
    return response.body();
  }

  /**
   * Runs a command with a user's ticket or with none, checks its status, and returns its output.
   */
  private static String larder(int status, @Nullable String user, String command) throws Exception {
    Exit exit = cluster.larder(user, (Object[]) command.split(" ", -1));
    System.out.println(user + "$ larder " + command + "\n" + exit.output());
    assertEquals(exit.output(), status, exit.status());
    return exit.output();
  }

  private static Set<String> owners() throws Exception {
    return Set.copyOf(report("ops").path("users").findValuesAsText("user"));
  }

  private static JsonNode report(String user) throws Exception {
    return new ObjectMapper().readTree(page(user, "/larder/json"));
  }
}
