package dev.larder.yarn.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.host.Fixtures;
import dev.larder.internal.host.NodeCaches;
import dev.larder.internal.numa.Container;
import dev.larder.internal.status.Viewer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.junit.After;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.rules.Timeout;

/** Plays the NodeManager to the service, with real processes as its containers. */
public class NodeServiceTest {
  private static final String NODE = "env LARDER_NUMA_NODE";

  @Rule public final TemporaryFolder temp = new TemporaryFolder();
  @Rule public final Timeout timeout = Timeout.seconds(180);

  private final Configuration conf = new YarnConfiguration();
  private final List<Process> processes = new ArrayList<>();
  private Path root;
  private NodeService service;

  /** Both nodes claim every CPU, so that the test needs no particular machine. */
  @Before
  public void configure() throws IOException {
    root = temp.getRoot().toPath();
    for (int id = 0; id < 2; id++) {
      Path node = temp.newFolder("sysfs", "node" + id).toPath();
      Files.writeString(node.resolve("cpulist"), "0-4095\n");
      Files.writeString(node.resolve("meminfo"), "Node " + id + " MemTotal: 67108864 kB\n");
    }
    Files.writeString(root.resolve("sysfs/online"), "0-1\n");
    Path numactl = Files.writeString(root.resolve("numactl"), "#!/bin/sh\nshift 2\nexec \"$@\"\n");
    assertTrue(numactl.toFile().setExecutable(true));
    temp.newFolder("recovery");
    conf.set(YarnConfiguration.NM_LOCAL_DIRS, temp.newFolder("a") + "," + temp.newFolder("b"));
    conf.set(ServiceSettings.RESERVE.key(), "0");
    conf.set(ServiceSettings.NUMA_SYSFS.key(), root.resolve("sysfs").toString());
    conf.set(ServiceSettings.NUMACTL.key(), numactl.toString());
  }

  @After
  public void stop() throws IOException {
    for (Process process : processes) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
    if (service != null) {
      service.close();
    }
  }

  private void restart() throws IOException {
    if (service != null) {
      service.close();
    }
    service = NodeService.start(new ServiceSettings(conf), root.resolve("recovery"));
  }

  private final class Executor {
    final Container container;
    final String user;
    final Process process;
    final BufferedReader output;

    /** With no user, a process that the NodeManager knows nothing of. */
    Executor(String user, String application, int cores, Map<String, String> environment)
        throws IOException {
      this(user, application, cores, environment, true);
    }

    /** Unannounced, it is launched as a container that was recovered from the queue. */
    Executor(
        String user,
        String application,
        int cores,
        Map<String, String> environment,
        boolean announced)
        throws IOException {
      this.user = user;
      container = new Container("container_" + processes.size(), application, 1L << 30, cores);
      Path pidFile = root.resolve("unknown.pid");
      if (user != null) {
        if (announced) {
          tell();
        }
        Path folder = root.resolve("b/nmPrivate").resolve(application).resolve(container.id());
        pidFile = Files.createDirectories(folder).resolve(container.id() + ".pid");
      }
      ProcessBuilder builder =
          new ProcessBuilder(
              "sh",
              "-c",
              "echo $$ >\"$0\"; BASH_ENV=$1 exec bash -c \"$2\"",
              pidFile.toString(),
              root.resolve("a/larder-service/numa.sh").toString(),
              "\"$JAVA\" -XX:TieredStopAtLevel=1 "
                  + ContainerProcess.class.getName()
                  + " YarnCoarseGrainedExecutorBackend; true");
      Map<String, String> variables = builder.environment();
      variables.putAll(environment);
      variables.put("JAVA", System.getProperty("java.home") + "/bin/java");
      variables.put("CLASSPATH", System.getProperty("java.class.path"));
      variables.put(NodeCaches.SERVICE_ENV, Base64.getEncoder().encodeToString(service.metadata()));
      process = builder.directory(root.toFile()).redirectErrorStream(true).start();
      processes.add(process);
      output = new BufferedReader(new InputStreamReader(process.getInputStream(), UTF_8));
    }

    Executor(String user, String application, int cores) throws IOException {
      this(user, application, cores, Map.of());
    }

    void tell() {
      service.startContainer(container, user);
    }

    String ask(String line) throws IOException {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
      StringBuilder noise = new StringBuilder();
      for (String reply = output.readLine(); reply != null; reply = output.readLine()) {
        if (reply.startsWith("= ")) {
          return reply.substring(2);
        }
        noise.append(reply).append('\n');
      }
      throw new AssertionError("The container ended: " + noise);
    }

    boolean can(String line) throws IOException {
      return Boolean.parseBoolean(ask(line));
    }

    void put(int key) throws Exception {
      Fixtures.eventually("it is admitted", () -> can("put " + key));
    }
  }

  @Test
  public void usersOfOneAccountHaveSeparateEntriesWhateverTheyClaim() throws Exception {
    restart();
    Executor alice = new Executor("alice", "application_1", 1);
    alice.put(1);
    assertTrue(new Executor("alice", "application_2", 1).can("get 1"));
    Map<String, String> claims =
        Map.of("USER", "alice", "HADOOP_USER_NAME", "alice", "CONTAINER_ID", alice.container.id());
    Executor bob = new Executor("bob", "application_3", 1, claims);
    bob.put(2);
    assertFalse(bob.can("get 1"));
    Executor outsider = new Executor(null, "application_1", 1, claims);
    outsider.put(3);
    assertFalse(outsider.can("get 1"));
    assertTrue(outsider.ask("env LARDER_NUMA_REPORT").contains("in none of the NodeManager's"));
    assertFalse(Files.exists(root.resolve("embedded")));
  }

  @Test
  public void bindingsAndOwnersOutliveARestart() throws Exception {
    restart();
    Executor large = new Executor("alice", "application_1", 8);
    assertEquals("0", large.ask(NODE));
    large.put(1);
    restart();
    // Until its user is known it is no one: not even its operating system user.
    Thread.sleep(500);
    assertFalse(large.can("put 2"));
    assertEquals("1", new Executor("bob", "application_2", 1).ask(NODE));
    large.tell();
    Fixtures.eventually("it reconnects as its user", () -> large.can("get 1"));
    service.endRecovery();
    assertEquals("1", new Executor("bob", "application_2", 1).ask(NODE));

    service.stopContainer(large.container.id());
    assertEquals("0", new Executor("bob", "application_2", 1).ask(NODE));
  }

  @Test
  public void aContainerThatWasNeverAnnouncedIsItsUsersAndRunsUnbound() throws Exception {
    restart();
    service.endRecovery();
    new Executor("alice", "application_1", 1).put(1);
    Files.createDirectories(root.resolve("a/usercache/alice/appcache/application_2"));
    Files.createDirectories(root.resolve("b/usercache/alice/appcache/application_2"));
    Files.createDirectories(root.resolve("b/usercache/bob/appcache/application_3"));
    Executor queued = new Executor("alice", "application_2", 1, Map.of("USER", "bob"), false);
    assertTrue(queued.can("get 1"));
    assertEquals("null", queued.ask(NODE));
    assertEquals(List.of("alice", "alice"), usersOfContainers());
    service.stopContainer(queued.container.id());
    assertEquals(List.of("alice"), usersOfContainers());
  }

  @Test
  public void anUnannouncedContainerThatTwoUsersHaveAFolderForIsTurnedAway() throws Exception {
    restart();
    service.endRecovery();
    Files.createDirectories(root.resolve("a/usercache/alice/appcache/application_1"));
    Path second = Files.createDirectories(root.resolve("b/usercache/bob/appcache/application_1"));
    Executor queued = new Executor("alice", "application_1", 1, Map.of(), false);
    assertFalse(queued.can("put 1"));
    assertEquals(List.of(), usersOfContainers());
    Files.delete(second);
    queued.put(1);
    assertEquals(List.of("alice"), usersOfContainers());
  }

  @Test
  public void aProcessThatInheritedTheIdOfAnEndedContainerIsInNone() throws Exception {
    Files.createDirectories(root.resolve("a/usercache/alice/appcache/application_1"));
    Path folder = Files.createDirectories(root.resolve("a/nmPrivate/application_1/container_1"));
    int pid = (int) ProcessHandle.current().pid();
    Path file = Files.writeString(folder.resolve("container_1.pid"), pid + "\n");
    assertEquals("alice", new Containers(List.of(root.resolve("a"))).of(pid).user);
    Instant start = ProcessHandle.current().info().startInstant().orElseThrow();
    Files.setLastModifiedTime(file, FileTime.from(start.minusSeconds(10)));
    assertNull(new Containers(List.of(root.resolve("a"))).of(pid));
  }

  private List<String> usersOfContainers() {
    return service.report(new Viewer(null, true)).path("containers").findValuesAsText("user");
  }

  @Test
  public void whatEndedDuringARestartIsLetGo() throws Exception {
    restart();
    Executor gone = new Executor("alice", "application_1", 8, Map.of("TRANSIENT", "any"));
    gone.put(1);
    assertEquals("0", gone.ask(NODE));
    restart();
    Executor next = new Executor("alice", "application_2", 1);
    assertEquals("1", next.ask(NODE));
    assertEquals(1, Fixtures.files(root.resolve("a"), "entries").size());
    service.endRecovery();
    assertEquals("0", new Executor("alice", "application_2", 1).ask(NODE));
    Fixtures.eventually("it goes", () -> Fixtures.files(root.resolve("a"), "entries").isEmpty());
  }

  @Test
  public void anApplicationsEntriesGoWithItOnlyIfItAsked() throws Exception {
    restart();
    Executor lasting = new Executor("alice", "application_1", 1);
    lasting.put(1);
    Executor passing = new Executor("alice", "application_2", 1, Map.of("TRANSIENT", "any"));
    passing.put(2);
    assertTrue(passing.can("get 1") && passing.can("get 2"));
    service.stopApplication("application_1");
    service.stopApplication("application_2");
    service.stopApplication("application_2");
    Fixtures.eventually("it goes", () -> Fixtures.files(root.resolve("a"), "entries").size() == 1);
    assertTrue(lasting.can("get 1"));
  }

  @Test
  public void yarnsOwnBindingIsLeftAsItIs() throws Exception {
    conf.setBoolean(YarnConfiguration.NM_NUMA_AWARENESS_ENABLED, true);
    restart();
    String report = "env LARDER_NUMA_REPORT";
    assertTrue(new Executor("alice", "application_1", 1).ask(report).contains("several nodes"));
    Files.writeString(root.resolve("sysfs/node0/cpulist"), "4096\n");
    restart();
    assertEquals(
        "bound to NUMA node 1 by YARN", new Executor("alice", "application_1", 1).ask(report));
  }

  @Test
  public void withNoTopologyOrWithDamagedStateTheCacheStillServes() throws Exception {
    Files.writeString(root.resolve("recovery/numa-bindings"), "garbage");
    restart();
    assertEquals("0", new Executor("alice", "application_1", 1).ask(NODE));
    Files.delete(root.resolve("sysfs/online"));
    restart();
    assertTrue(new String(service.metadata(), UTF_8).contains("shows no NUMA nodes"));
    Executor unbound = new Executor("alice", "application_1", 1);
    unbound.put(1);
    assertEquals("null", unbound.ask(NODE));
  }
}
