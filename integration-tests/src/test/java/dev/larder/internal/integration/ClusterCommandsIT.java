package dev.larder.internal.integration;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.larder.internal.integration.console.Console;
import dev.larder.internal.integration.console.Reply;
import dev.larder.internal.integration.process.Exit;
import dev.larder.internal.integration.process.Loopback;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.MiniCluster;
import dev.larder.internal.launch.NodeManagerProcess;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import dev.larder.internal.launch.YarnSpark;
import dev.larder.internal.launch.YarnSpark.DeployMode;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/**
 * {@code larder status} and {@code evict} across real NodeManagers. On one, {@code ops} is the
 * administrator; on the other, {@code yarn.admin.acl} has its default of everyone.
 */
public class ClusterCommandsIT {
  private static final Checkout CHECKOUT = Checkout.current();
  private static final String NODE_MANAGERS_USER = System.getProperty("user.name");
  private static final String FILTERS = "hadoop.http.filter.initializers";
  private static final String STATIC_USER = "org.apache.hadoop.http.lib.StaticUserWebFilter";
  private static final String PAGE = "dev.larder.yarn.LarderFilterInitializer";

  private static WorkFolder scratch;
  private static MiniCluster cluster;
  private static Path conf;
  private static Node guarded;
  private static Node open;
  private static String both;
  private static Console alice;

  private record Node(String id, String web, NodeManagerProcess process) {}

  @BeforeClass
  public static void start() throws Exception {
    scratch = new WorkFolder();
    cluster = MiniCluster.withoutNodeManagers(CHECKOUT, scratch);
    guarded = addNode(Map.of(FILTERS, STATIC_USER + "," + PAGE, "yarn.admin.acl", "ops"));
    // In this order an anonymous request gets the static user's name, here an administrator's.
    open =
        addNode(
            Map.of(
                FILTERS,
                "org.apache.hadoop.security.AuthenticationFilterInitializer,%s,%s"
                    .formatted(STATIC_USER, PAGE),
                "hadoop.http.staticuser.user",
                NODE_MANAGERS_USER));
    both = guarded.id + "," + open.id;
    conf = scratch.folder("client");
    // The first of the two ResourceManagers is down.
    Files.writeString(
        conf.resolve("yarn-site.xml"),
        """
        <configuration>
          <property><name>yarn.resourcemanager.ha.enabled</name><value>true</value></property>
          <property><name>yarn.resourcemanager.ha.rm-ids</name><value>a, b</value></property>
          <property><name>yarn.resourcemanager.webapp.address.a</name><value>localhost:%d</value></property>
          <property><name>yarn.resourcemanager.webapp.address.b</name><value>%s</value></property>
        </configuration>
        """
            .formatted(
                Loopback.freePort(), cluster.address("yarn.resourcemanager.webapp.address")));
    try (Console bob = submit("bob")) {
      cache(bob, "bob", "own");
    }
    alice = submit("alice");
  }

  @AfterClass
  public static void stop() {
    scratch.close();
  }

  @Test
  public void aTableIsShownAndEvictedOnEveryNodeAndThenReadFromItsSource() throws Exception {
    String name = "a <b> & c";
    String query = cache(alice, "alice", name);
    String table = cluster.inHdfs("/user/alice/" + name);
    JsonNode row = json(0, "alice", "status", "--node", both, table).path("tables").path(0);
    assertEquals(table, row.path("path").asText());
    assertEquals(row.toString(), 2, row.path("nodes").asInt());
    says(0, "alice", List.of("status", "--node", both), "on 2 of 2 nodes", table, guarded.id);

    JsonNode evicted = json(0, "alice", "evict", "--node", both, "--path", table + "/");
    assertEquals(row.path("entries"), evicted.path("entries"));
    assertEquals(row.path("bytes"), evicted.path("bytes"));
    Reply cold = alice.run("counted", query);
    assertEquals(alice.run("stock", query).rows(), cold.rows());
    assertTrue(cold.toString(), cold.hits() == 0 && cold.misses() > 0);
  }

  @Test
  public void onlyNamedAdministratorsReachOtherUsers() throws Exception {
    cache(alice, "alice", "mine");
    assertFalse(json(0, "alice", "status", "--node", guarded.id).toString().contains("/user/bob"));
    says(1, "alice", List.of("evict", "--node", both, "--user", "bob"), "alice may not evict");
    says(0, "alice", List.of("evict", "--node", both, "--all"), "Only the entries of alice");
    assertEquals(Set.of("bob"), usersOn(guarded));
    assertEquals(Set.of("bob"), usersOn(open));

    says(1, "ops", List.of("evict", "--node", both, "--user", "bob"), "on 1 of 2 nodes", open.id);
    assertEquals(Set.of(), usersOn(guarded));
    assertEquals(Set.of("bob"), usersOn(open));
    says(0, NODE_MANAGERS_USER, List.of("evict", "--node", both, "--all"), "on 2 of 2 nodes");
    assertEquals(Set.of(), usersOn(open));
  }

  @Test
  public void anAnonymousUserALinkAndAFormEvictNothing() throws Exception {
    cache(alice, "alice", "kept");
    for (Node node : List.of(guarded, open)) {
      String route = node.web + "/larder/evict";
      assertEquals(403, post(route, "application/json"));
      assertEquals(405, Loopback.get(route + "?user.name=alice").statusCode());
      assertEquals(415, post(route + "?user.name=alice", "text/plain"));
      assertTrue(usersOn(node).contains("alice"));
      assertEquals(200, post(route + "?user.name=alice", "application/json"));
      assertFalse(usersOn(node).contains("alice"));
    }
  }

  @Test
  public void nodesThatAreDownOrHaveNoLarderAreNamed() throws Exception {
    String memory = "yarn.nodemanager.resource.memory-mb";
    Node plain = addNode(Map.of(FILTERS, STATIC_USER, memory, "256"));
    Node pageOnly =
        addNode(Map.of(FILTERS, PAGE, "yarn.nodemanager.aux-services", "", memory, "256"));
    Map<String, String> expected =
        new HashMap<>(
            Map.of(
                guarded.id, "answered",
                open.id, "answered",
                plain.id, "no_larder",
                pageOnly.id, "no_larder"));
    assertEquals(expected, outcomes(json(1, "carol", "status", "--cluster")));
    assertEquals(expected, outcomes(json(1, "carol", "evict", "--cluster", "--all")));

    plain.process.kill();
    pageOnly.process.kill();
    expected.putAll(Map.of(plain.id, "down", pageOnly.id, "down"));
    assertEquals(expected, outcomes(json(1, "carol", "evict", "--cluster", "--all")));
    String url = "http://" + cluster.address("yarn.resourcemanager.webapp.address") + "/cluster";
    says(1, "carol", List.of("status", "--resource-manager", url), "on 2 of 4 nodes", "be reached");
  }

  private static Node addNode(Map<String, String> extra) throws Exception {
    String id = "localhost:" + Loopback.freePort();
    String web = "localhost:" + Loopback.freePort();
    Map<String, String> settings = new HashMap<>();
    settings.put("yarn.nodemanager.address", id);
    settings.put("yarn.nodemanager.webapp.address", web);
    // Room for an application master and one executor, so that each node gets an executor.
    settings.put("yarn.nodemanager.resource.memory-mb", "2560");
    settings.putAll(extra);
    return new Node(id, "http://" + web, cluster.addNodeManager(settings));
  }

  private static Console submit(String user) throws Exception {
    return new Console(
        new YarnSpark(CHECKOUT, scratch, cluster, SparkVersion.SPARK_4_1),
        cluster,
        scratch,
        DeployMode.CLIENT,
        user,
        Map.of(
            "spark.executor.instances", "2",
            "spark.sql.warehouse.dir", cluster.inHdfs("/user/" + user + "/warehouse"),
            "spark.executor.memory", "1g",
            "spark.executor.memoryOverhead", "512m",
            "spark.yarn.am.memory", "512m",
            "spark.yarn.am.memoryOverhead", "512m",
            "spark.scheduler.minRegisteredResourcesRatio", "1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime", "5min",
            // One task for each file, so that both nodes cache some.
            "spark.sql.files.openCostInBytes", "128m",
            "spark.locality.wait", "1min"));
  }

  /** Writes a table of many files, and returns a query on it that the caches serve. */
  private static String cache(Console console, String user, String name) throws Exception {
    String path = cluster.inHdfs("/user/" + user + "/" + name);
    console.run(
        "stock",
        "INSERT OVERWRITE DIRECTORY '"
            + path
            + "' USING parquet SELECT id FROM range(0, 8000, 1, 8)");
    String query = "SELECT sum(id) FROM parquet.`" + path + "`";
    console.run("counted", query);
    Reply warm = console.run("counted", query);
    assertTrue(warm.toString(), warm.hits() > 0 && warm.misses() == 0);
    return query;
  }

  private static Set<String> usersOn(Node node) throws Exception {
    JsonNode report = new ObjectMapper().readTree(Loopback.get(node.web + "/larder/json").body());
    return new TreeSet<>(report.path("users").findValuesAsText("user"));
  }

  private static Map<String, String> outcomes(JsonNode result) {
    Map<String, String> outcomes = new HashMap<>();
    for (JsonNode node : result.path("nodes")) {
      outcomes.put(node.path("node").asText(), node.path("outcome").asText());
    }
    return outcomes;
  }

  private static int post(String url, String type) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(url))
            .header("Content-Type", type)
            .POST(HttpRequest.BodyPublishers.ofString("{\"all\": true}"))
            .build();
    return HttpClient.newHttpClient()
        .send(request, HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }

  private static JsonNode json(int status, String user, String... words) throws Exception {
    List<String> all = new ArrayList<>(List.of(words));
    all.add("--json");
    return new ObjectMapper().readTree(says(status, user, all));
  }

  private static String says(int status, String user, List<String> words, String... phrases)
      throws Exception {
    ProcessBuilder command = Exit.larder(words.toArray());
    command.environment().put("HADOOP_CONF_DIR", conf.toString());
    command.environment().put("HADOOP_USER_NAME", user);
    // The JVM would announce these before the JSON.
    command.environment().remove("JAVA_TOOL_OPTIONS");
    Exit exit = Exit.of(command);
    System.out.println(user + "$ larder " + String.join(" ", words) + "\n" + exit.output());
    assertEquals(exit.output(), status, exit.status());
    for (String phrase : phrases) {
      assertTrue("'" + phrase + "' in:\n" + exit.output(), exit.output().contains(phrase));
    }
    return exit.output();
  }
}
