package dev.larder.internal.cli.operator.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.larder.internal.cli.Invocation;
import dev.larder.internal.host.Fixtures;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.After;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/**
 * The commands against web servers that fail in each way. {@code ClusterCommandsIT} has the real
 * ones.
 */
public class ClusterCommandsTest {
  private static final String EVICTED =
      "{'entries': 2, 'bytes': 2048, 'complete': true, 'user': 'ops', 'administrator': true}";
  private static final String REPORT =
      """
      {'healthy': true, 'administrator': true, 'usedBytes': 3072, 'entries': 3, 'hits': 3,
       'misses': 1, 'pools': [{'name': 'main', 'state': 'serving'}],
       'users': [{'user': 'uid:7', 'userName': 'lp', 'bytes': 3072, 'entries': 3}],
       'tables': [{'path': 'hdfs://nn/a', 'user': 'al', 'bytes': 1024, 'entries': 1},
                  {'path': 'hdfs://nn/b\\u001b[2J', 'user': 'al', 'bytes': 2048, 'entries': 2},
                  {'path': null, 'user': 'al', 'bytes': 0, 'entries': 0}]}""";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private final List<HttpServer> servers = new ArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private SSLContext tls;

  @After
  public void stop() {
    threads.shutdownNow();
    servers.forEach(server -> server.stop(0));
  }

  @Test
  public void statusSumsTheNodesAndTheirTables() throws IOException {
    String manager = manager(running("a", reply(200, REPORT)), running("b", reply(200, REPORT)));
    run("status", manager)
        .says(0, "on 2 of 2 nodes hold 6.0 KiB in 6 entries", "75.0%", "lp ", "hdfs://nn/b?[2J");
    JsonNode tables = run("status", manager, "--json", "/a").says(0).json().path("tables");
    assertEquals(List.of("hdfs://nn/a"), tables.findValuesAsText("path"));
    assertEquals(List.of("2048"), tables.findValuesAsText("bytes"));
  }

  @Test
  public void aPoolThatIsSetAsideFailsTheStatus() throws IOException {
    String broken = REPORT.replace("'serving'", "'set_aside', 'health': 'read-only'");
    run("status", manager(running("a", reply(200, broken)))).says(1, "a:1: Pool main: read-only");
  }

  @Test
  public void aNodeIsAskedAgainUntilItKnowsItsTables() throws IOException {
    AtomicInteger left = new AtomicInteger(3);
    HttpHandler node =
        exchange ->
            reply(200, "{'entries': 9, 'entriesNotExamined': " + left.decrementAndGet() + "}")
                .handle(exchange);
    JsonNode report = run("status", manager(running("a", node)), "--json").says(0).json();
    assertEquals(0, report.get("entriesNotExamined").asInt());
  }

  @Test
  public void anEvictionIsPostedAsTheUserToTheChosenNodes() throws IOException {
    String manager = manager(running("a", reply(200, EVICTED)), running("b", reply(500, "")));
    run("evict", manager, "--node", "A", "--user", "al", "/t/")
        .says(0, "Evicted 2 entries, 2.0 KiB, on 1 of 1 nodes");
    String query = "?user.name=" + System.getProperty("user.name");
    assertEquals(
        List.of(
            "GET /ws/v1/cluster/nodes" + query + " ",
            "POST /larder/evict" + query + " {\"paths\":[\"/t\"],\"user\":\"al\"}"),
        requests);
    run("evict", manager, "--node", "c", "--all").says(2, "--node is 'c'");
  }

  @Test
  public void eachNodeThatGivesNoAnswerIsNamedWithItsRemedy() throws IOException {
    String elsewhere = serve(reply(200, EVICTED));
    String manager =
        manager(
            running("a", reply(200, EVICTED)),
            running("b", reply(404, "<html>")),
            running("c", reply(405, "<html>")),
            running("d", replyWith("WWW-Authenticate", "Negotiate", 403)),
            running("e", reply(503, "{'failure': 'disk full'}")),
            running("f", reply(200, "<html>Log in")),
            running("g", replyWith("Location", "http://" + elsewhere, 307)),
            node("h", "LOST", ""),
            node("i", "RUNNING", ""));
    run("evict", manager, "--all")
        .says(1, "on 1 of 9 nodes", "has no Larder", "too old", "kinit", "disk full", "as LOST");
    JsonNode result = run("evict", manager, "--all", "--json").says(1).json();
    assertEquals(
        List.of(
            "answered no_larder older_larder refused failed failed failed down failed".split(" ")),
        result.findValuesAsText("outcome"));
    assertFalse(result.get("complete").asBoolean());
  }

  @Test
  public void nodesThatHaveLeftAreNamedButAreNoFailure() throws IOException {
    String manager =
        manager(
            running("a", reply(200, EVICTED)),
            node("a", "SHUTDOWN", "").replace("a:1", "a:2"),
            node("b", "DECOMMISSIONED", ""));
    run("evict", manager, "--all").says(0, "on 1 of 1 nodes", "a:2", "decommissioned");
  }

  @Test
  public void aClusterWithNoNodesIsAFailure() throws IOException {
    run("evict", serve(reply(200, "{'nodes': {}}")), "--all").says(1, "lists no nodes");
  }

  @Test
  public void aNodeThatHangsOrTricklesIsGivenUp() throws IOException {
    HttpHandler trickles =
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          while (!Thread.currentThread().isInterrupted()) {
            exchange.getResponseBody().write(' ');
            exchange.getResponseBody().flush();
            pause(50);
          }
        };
    String manager = manager(running("a", exchange -> pause(600_000)), running("b", trickles));
    run("status", manager, "--timeout", "2").says(1, "a:1,b:1", "did not answer in time");
  }

  @Test
  public void nodesAreAskedInParallelButNotAllAtOnce() throws IOException {
    AtomicInteger now = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    String slow =
        running(
            "a",
            exchange -> {
              most.accumulateAndGet(now.incrementAndGet(), Math::max);
              pause(300);
              now.decrementAndGet();
              reply(200, EVICTED).handle(exchange);
            });
    run("evict", manager(Collections.nCopies(100, slow).toArray(String[]::new)), "--all")
        .says(0, "Evicted 200 entries");
    assertTrue(most.toString(), most.get() > 1 && most.get() <= 32);
  }

  @Test
  public void aStandbyLeadsToTheActiveResourceManager() throws IOException {
    String active = manager(running("a", reply(200, EVICTED)));
    String standby = serve(replyWith("Location", "http://" + active + "/ws/v1/cluster/nodes", 307));
    run("evict", standby, "--all").says(0, "Evicted 2 entries");
    String alone = serve(reply(503, "This is standby RM"));
    run("evict", alone + "," + active, "--all").says(0, "Evicted 2 entries");
    run("evict", alone, "--all").says(1, "no ResourceManager listed the nodes", alone, "standby");
  }

  @Test
  public void httpsTrustsWhatSslClientXmlSays() throws Exception {
    Path keys = folder.getRoot().toPath().resolve("keys.p12");
    List<String> keytool =
        new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool"));
    keytool.addAll(List.of("-genkeypair", "-keyalg", "EC", "-dname", "CN=localhost"));
    keytool.addAll(List.of("-storepass", "secret", "-keystore", keys.toString()));
    assertTrue(Fixtures.succeeds(keytool.toArray(String[]::new)));
    KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
    managers.init(
        KeyStore.getInstance(keys.toFile(), "secret".toCharArray()), "secret".toCharArray());
    tls = SSLContext.getInstance("TLS");
    tls.init(managers.getKeyManagers(), null, null);
    write(
        "yarn-site.xml",
        "yarn.http.policy",
        "HTTPS_ONLY",
        "yarn.resourcemanager.webapp.https.address",
        manager(running("a", reply(200, EVICTED))));
    Object[] evict = {"evict", "--cluster", "--all", "--hadoop-conf", folder.getRoot()};
    Invocation.of(evict).says(1, "No https connection", "ssl-client.xml");

    String store = "ssl.client.truststore.";
    write("ssl-client.xml", store + "location", keys + ".absent");
    Invocation.of(evict).says(2, "keys.p12.absent", store + "location");
    write("ssl-client.xml", store + "location", keys.toString(), store + "password", "secret");
    Invocation.of(evict).says(0, "Evicted 2 entries");
  }

  @Test
  public void optionsThatCannotWorkAreRefusedBeforeAnyRequest() throws IOException {
    String manager = manager();
    run("status", manager, "--dir", folder.getRoot()).says(2, "--dir names a folder on this node");
    run("status", manager, "--timeout", "0").says(2, "--timeout is '0'");
    run("status", manager, "--timeout", "soon").says(2, "--timeout is 'soon'");
    run("evict", manager).says(2, "or else --all");
    Invocation.of("status", "--cluster", "--hadoop-conf", folder.getRoot())
        .says(2, "there is no yarn-site.xml in", "--resource-manager");
    assertEquals(List.of(), requests);
  }

  private Invocation run(String command, String manager, Object... words) {
    return Invocation.of(
        Stream.concat(
                Stream.of(
                    command, "--resource-manager", manager, "--hadoop-conf", folder.getRoot()),
                Stream.of(words))
            .toArray());
  }

  private void write(String file, String... pairs) throws IOException {
    StringBuilder xml = new StringBuilder("<configuration>");
    for (int i = 0; i < pairs.length; i += 2) {
      xml.append(
          "<property><name>%s</name><value>%s</value></property>"
              .formatted(pairs[i], pairs[i + 1]));
    }
    Files.writeString(folder.getRoot().toPath().resolve(file), xml + "</configuration>");
  }

  private String manager(String... nodes) throws IOException {
    return serve(reply(200, "{'nodes': {'node': [" + String.join(",", nodes) + "]}}"));
  }

  private String running(String host, HttpHandler handler) throws IOException {
    return node(host, "RUNNING", serve(handler));
  }

  private static String node(String host, String state, String web) {
    return "{'id': '%s:1', 'nodeHostName': '%s', 'state': '%s', 'nodeHTTPAddress': '%s'}"
        .formatted(host, host, state, web);
  }

  private String serve(HttpHandler handler) throws IOException {
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    HttpServer server =
        tls == null ? HttpServer.create(address, 0) : HttpsServer.create(address, 0);
    if (server instanceof HttpsServer https) {
      https.setHttpsConfigurator(new HttpsConfigurator(tls));
    }
    server.createContext(
        "/",
        exchange -> {
          requests.add(describe(exchange));
          handler.handle(exchange);
        });
    server.setExecutor(threads);
    server.start();
    servers.add(server);
    return "localhost:" + server.getAddress().getPort();
  }

  private static String describe(HttpExchange exchange) throws IOException {
    String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
    return exchange.getRequestMethod() + " " + exchange.getRequestURI() + " " + body;
  }

  private static HttpHandler reply(int status, String body) {
    return exchange -> {
      try (exchange) {
        exchange.sendResponseHeaders(status, 0);
        exchange.getResponseBody().write(body.replace('\'', '"').getBytes(UTF_8));
      }
    };
  }

  private static HttpHandler replyWith(String header, String value, int status) {
    return exchange -> {
      exchange.getResponseHeaders().add(header, value);
      reply(status, "").handle(exchange);
    };
  }

  private static void pause(long millis) {
    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
  }
}
