package dev.larder.yarn.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.host.CacheFinder;
import dev.larder.internal.host.CacheFolder;
import dev.larder.internal.host.CacheHost;
import dev.larder.internal.host.Fixtures;
import dev.larder.internal.posix.Posix;
import dev.larder.internal.server.Caller;
import dev.larder.internal.status.Viewer;
import dev.larder.internal.store.config.Owner;
import dev.larder.yarn.internal.ServiceSettings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import javax.servlet.ReadListener;
import javax.servlet.ServletInputStream;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.authorize.AccessControlList;
import org.junit.After;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Who may evict what through the web, on a real cache with an entry for each of three owners. */
public class EvictionRouteTest {
  private static final String ALL = "{'all': true}";
  private static final Owner ACCOUNT = Owner.ofUserId(Posix.userId());

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private final Configuration conf = new Configuration(false);
  private final Map<String, Object> request =
      new HashMap<>(Map.of("getAuthType", "simple", "getContentType", "application/json"));
  private final EvictionRoute route = new EvictionRoute();
  private volatile Caller caller;
  private CacheHost host;
  private ReportBridge bridge;
  private String acl = "ops";

  @Before
  public void fill() throws Exception {
    conf.set(ServiceSettings.DIR.key(), folder.getRoot().toString());
    CacheFolder served = CacheFolder.ofService(folder.getRoot().toPath());
    caller = Caller.ofUserId(Posix.userId(), OptionalInt.empty());
    host = new CacheHost(served, Fixtures.onePool(served, 1 << 24), peer -> caller);
    assertTrue(host.tryHost());
    for (Owner owner : List.of(Owner.ofUser("alice"), Owner.ofUser("bob"), ACCOUNT)) {
      caller = new Caller(owner, null, OptionalInt.empty());
      try (NodeCache cache = CacheFinder.open(served)) {
        Fixtures.eventually("it is cached", () -> cache.put(Fixtures.key(1), new byte[100]));
      }
    }
    caller = Caller.ofUserId(Posix.userId(), OptionalInt.empty());
    bridge = new ReportBridge(conf, host::report);
  }

  @After
  public void stop() {
    bridge.close();
    host.close();
  }

  @Test
  public void anAdministratorEvictsByPathByUserOrEverything() throws IOException {
    assertEquals(0, post(200, "ops", "{'paths': ['/other']}").get("entries").asInt());
    post(200, "ops", "{'paths': ['/other', 'file:///table/'], 'user': 'bob'}");
    assertEquals(Set.of("alice", ACCOUNT.name()), owners());
    assertEquals(2, post(200, "ops", ALL).get("entries").asInt());
    assertEquals(Set.of(), owners());
  }

  @Test
  public void othersEvictOnlyTheirOwnEvenUnderTheWildcard() throws IOException {
    acl = "*";
    assertRefused(403, "bob", "{'user': 'alice'}", "yarn.admin.acl");
    assertEquals(1, post(200, "bob", ALL).get("entries").asInt());
    assertEquals(Set.of("alice", ACCOUNT.name()), owners());
    post(200, UserGroupInformation.getLoginUser().getShortUserName(), ALL);
    assertEquals(Set.of(), owners());
  }

  @Test
  public void aNameThatLooksLikeAUserIdIsNotThatUser() throws IOException {
    post(200, ACCOUNT.name(), ALL);
    post(200, Long.toString(Posix.userId()), ALL);
    assertEquals(3, owners().size());
  }

  @Test
  public void aUserIncludesWhatItsAccountCachedOutsideContainers() throws IOException {
    post(200, "ops", "{'user': '" + System.getProperty("user.name") + "'}");
    assertEquals(Set.of("alice", "bob"), owners());
  }

  @Test
  public void anAnonymousOrStaticUserEvictsNothing() throws IOException {
    request.remove("getAuthType");
    assertRefused(403, null, ALL, "anonymous");
    assertRefused(403, "ops", ALL, "static");
  }

  @Test
  public void aSecureClusterTakesNoNameOnTrust() throws IOException {
    conf.set("hadoop.security.authentication", "kerberos");
    assertRefused(403, "ops", ALL, "hadoop.http.authentication.type");
    request.put("getAuthType", "kerberos");
    assertEquals(3, post(200, "ops", ALL).get("entries").asInt());
  }

  @Test
  public void whatABrowserSendsEvictsNothing() throws IOException {
    request.put("getContentType", "text/plain; application/json");
    assertRefused(415, "ops", ALL, "application/json");
    request.putAll(Map.of("getContentType", "application/json", "Origin", "null"));
    assertRefused(403, "ops", ALL, "A web page");
  }

  @Test
  public void aRequestThatIsNotClearEvictsNothing() throws IOException {
    for (String body :
        List.of(
            "",
            "{}",
            "[1]",
            "{'all': false}",
            "{'all': true, 'user': 'bob'}",
            "{'path': '/other', 'user': 'bob'}",
            "{'paths': '/other', 'user': 'bob'}",
            "{'paths': [], 'user': 'bob'}",
            "{'paths': ['/'], 'user': ''}")) {
      assertRefused(400, "ops", body, "does not say what to evict");
    }
    assertRefused(400, "ops", "{'paths': ['/', 'table']}", "'table' is not an absolute path");
    assertRefused(400, "ops", "all=true", "not JSON");
    assertRefused(400, "ops", "{'paths': ['/" + "x".repeat(5000) + "']}", "the limit is");
    assertRefused(400, "ops", "{'paths': [" + "'/',".repeat(1000) + "'/']}", "the limit is 1000");
    assertRefused(413, "ops", ALL + " ".repeat(256 << 10), "fewer paths");
  }

  @Test
  public void aServiceThatDidNotStartSaysWhy() throws IOException {
    bridge.close();
    assertRefused(503, "ops", ALL, "aux-services");
    bridge = new ReportBridge(conf, viewer -> ReportBridge.failure("its folder is in use"));
    assertRefused(503, "ops", ALL, "its folder is in use");
  }

  @Test
  public void aThirdEvictionAtATimeIsRefused() throws Exception {
    Semaphore entered = new Semaphore(0);
    CompletableFuture<Void> release = new CompletableFuture<>();
    bridge.close();
    bridge =
        new ReportBridge(
            conf,
            viewer -> {
              entered.release();
              release.join();
              return host.report(viewer);
            });
    List<FutureTask<JsonNode>> running = new ArrayList<>();
    try {
      for (String user : List.of("alice", "bob")) {
        FutureTask<JsonNode> eviction = new FutureTask<>(() -> post(200, user, ALL));
        running.add(eviction);
        new Thread(eviction).start();
        assertTrue(entered.tryAcquire(1, TimeUnit.MINUTES));
      }
      assertRefused(429, "ops", ALL, "Try again");
    } finally {
      release.complete(null);
    }
    for (FutureTask<JsonNode> eviction : running) {
      assertEquals(1, eviction.get().get("entries").asInt());
    }
    assertEquals(1, post(200, "ops", ALL).get("entries").asInt());
  }

  private void assertRefused(int status, String user, String body, String phrase)
      throws IOException {
    String failure = post(status, user, body).path("failure").asText();
    assertTrue(body + ": " + failure, failure.contains(phrase));
    assertEquals(3, owners().size());
  }

  private Set<String> owners() {
    return Set.copyOf(host.report(new Viewer(null, true)).path("tables").findValuesAsText("user"));
  }

  private JsonNode post(int expected, String user, String body) throws IOException {
    request.put("getRemoteUser", user);
    request.put("getInputStream", streamOf(body.replace('\'', '"')));
    HttpServletRequest sent =
        fake(HttpServletRequest.class, (name, args) -> request.get(args == null ? name : args[0]));
    Map<String, Object> set = new HashMap<>(Map.of("setStatus", 200));
    JsonNode answer =
        route.answer(
            conf,
            new WebUser(sent, new AccessControlList(acl)),
            sent,
            fake(HttpServletResponse.class, (name, args) -> set.put(name, args[0])));
    assertEquals(answer.toString(), expected, set.get("setStatus"));
    return answer;
  }

  private static ServletInputStream streamOf(String body) {
    InputStream bytes = new ByteArrayInputStream(body.getBytes(UTF_8));
    return new ServletInputStream() {
      @Override
      public int read() throws IOException {
        return bytes.read();
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        return bytes.read(into, offset, length);
      }

      @Override
      public boolean isFinished() {
        return false;
      }

      @Override
      public boolean isReady() {
        return true;
      }

      @Override
      public void setReadListener(ReadListener listener) {}
    };
  }

  private static <T> T fake(Class<T> type, BiFunction<String, Object[], Object> answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, args) -> answers.apply(method.getName(), args)));
  }
}
