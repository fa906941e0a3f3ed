package dev.larder.internal.host;

import static dev.larder.internal.host.Fixtures.succeeds;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.After;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/**
 * The embedded cache in processes with namespaces of their own, on a real tmpfs and a small ext4.
 * They have the variables and the mounts that YARN and the kubelet give, but neither of those runs.
 */
public class ContainersTest {
  private static final String YARN = "CONTAINER_ID=container_1_0001_01_000002";
  private static final String POD = "KUBERNETES_SERVICE_HOST=127.0.0.1";
  private static final String DISK = "disk";
  private static final String MEMORY = "memory";
  private static final String EMPTY_DIR = "disk/pods/1/volumes/kubernetes.io~empty-dir/scratch";

  /**
   * Mounts two folders of the node as /tmp and /var/tmp, and hides the machine's own /dev/shm. The
   * build may lie in one of those, so a copy of the class path is mounted too.
   */
  private static final String ENTER =
      "mount -c --bind \"$1\" /tmp && mount -c --bind \"$2\" /var/tmp"
          + " && mount -t tmpfs tmpfs /dev/shm && mkdir /dev/shm/lib"
          + " && mount -c --bind lib /dev/shm/lib && shift 2 && exec env \"$@\"";

  @Rule public final TemporaryFolder temp = new TemporaryFolder();

  private final List<Process> processes = new ArrayList<>();
  private final List<String> classPath = new ArrayList<>();
  private final List<Path> mounts = new ArrayList<>();
  private Path node;

  @Before
  public void makeNode() throws Exception {
    node = temp.getRoot().toPath();
    String image = node.resolve("image").toString();
    assumeTrue(
        "needs root, namespaces and a loop device",
        succeeds("unshare", "--mount", "--pid", "--net", "--fork", "true")
            && succeeds("truncate", "--size=40M", image)
            && succeeds("mkfs.ext4", "-q", image)
            && mount(DISK, "-o", "loop", image)
            && mount(MEMORY, "-t", "tmpfs", "tmpfs"));
    Files.createDirectories(node.resolve("lib"));
    Files.createDirectories(node.resolve(EMPTY_DIR));
    Files.createDirectories(node.resolve("disk/host-path"));
  }

  private boolean mount(String name, String... what) throws Exception {
    Path point = Files.createDirectory(node.resolve(name));
    String[] command =
        Stream.of(new String[] {"mount"}, what, new String[] {point.toString()})
            .flatMap(Stream::of)
            .toArray(String[]::new);
    return succeeds(command) && mounts.add(point);
  }

  @After
  public void stop() throws Exception {
    for (Process process : processes) {
      process.getOutputStream().close();
      process.waitFor();
    }
    for (Path point : mounts) {
      assertTrue(succeeds("umount", "--lazy", point.toString()));
    }
  }

  /** Starts a container, and returns its log once it has read or stored its entries. */
  private String run(String kind, String tmp, String varTmp, String dir, String size, int entries)
      throws Exception {
    Path log = node.resolve(processes.size() + ".log");
    List<String> command =
        new ArrayList<>(List.of("unshare", "--mount", "--pid", "--net", "--fork", "--mount-proc"));
    command.addAll(List.of("sh", "-c", ENTER, "sh", tmp, varTmp, kind));
    command.addAll(List.of(System.getProperty("java.home") + "/bin/java", "-XX:-UsePerfData"));
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-Djna.tmpdir=/dev/shm"));
    command.addAll(List.of("-cp", classPath(), ContainedProcess.class.getName()));
    command.addAll(List.of(dir, size, Integer.toString(entries)));
    ProcessBuilder builder = new ProcessBuilder(command).directory(node.toFile());
    builder.environment().keySet().removeAll(List.of("CONTAINER_ID", "KUBERNETES_SERVICE_HOST"));
    Process process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    processes.add(process);
    while (process.isAlive() && !Files.readString(log).contains("'\n")) {
      Thread.sleep(20);
    }
    return Files.readString(log);
  }

  private String classPath() throws Exception {
    if (classPath.isEmpty()) {
      for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
        String name = "lib/" + classPath.size();
        if (Files.exists(Path.of(entry)) && !entry.isEmpty()) {
          assertTrue(succeeds("cp", "-rL", entry, node.resolve(name).toString()));
          classPath.add("/dev/shm/" + name);
        }
      }
    }
    return String.join(File.pathSeparator, classPath);
  }

  private List<Path> entriesIn(String folder) throws IOException {
    return Fixtures.files(node.resolve(folder), "entries");
  }

  private static void assertSays(String log, String... parts) {
    assertEquals(
        log,
        List.of(),
        Stream.of(parts).filter(part -> !log.contains(part)).collect(Collectors.toList()));
  }

  @Test(timeout = 300_000)
  public void underYarnATmpThatIsInMemoryIsPassedOverAndWhatWasLeftThereExpires() throws Exception {
    assertSays(run(YARN, MEMORY, DISK, "/tmp", "8000000", 2), "2 stored", "memoryOverhead");
    processes.get(0).getOutputStream().close();
    processes.get(0).waitFor();
    List<Path> left = entriesIn(MEMORY);
    Files.setLastModifiedTime(left.get(0), FileTime.from(Instant.now().minus(Duration.ofDays(8))));

    assertSays(run(YARN, MEMORY, DISK, "", "", 5), "5 stored at '/var/tmp/larder-0/socket'");
    assertEquals(5, entriesIn(DISK).size());
    Fixtures.eventually("the idle entry goes", () -> entriesIn(MEMORY).equals(left.subList(1, 2)));
  }

  @Test(timeout = 300_000)
  public void aContainerTakesNoMemoryUnlessItIsToldHowMuch() throws Exception {
    assertSays(run(YARN, MEMORY, MEMORY, "", "", 5), "0 stored", "in memory", "cache.dir");
    assertSays(run(YARN, MEMORY, DISK, "/tmp", "", 5), "0 stored", "in memory", "cache.size");
    assertEquals(List.of(), entriesIn(MEMORY));
  }

  @Test(timeout = 300_000)
  public void aPodTakesNoEphemeralStorageUnlessItIsToldHowMuch() throws Exception {
    assertSays(run(POD, EMPTY_DIR, MEMORY, "", "", 20), "0 stored", "ephemeral", "hostPath");
    assertEquals(List.of(), entriesIn(DISK));
    assertSays(run(POD, EMPTY_DIR, MEMORY, "", "1000000", 20), "7 stored at '/tmp/larder-0");
    assertTrue(new LocalMachine().isEphemeral(Path.of("/")));
  }

  @Test(timeout = 300_000)
  public void podsWithOneHostPathShareOneCache() throws Exception {
    assertSays(run(POD, MEMORY, "disk/host-path", "/var/tmp", "", 5), "0 hits, 5 stored");
    assertSays(run(POD, MEMORY, "disk/host-path", "/var/tmp", "", 8), "5 hits, 3 stored");
    assertEquals(8, entriesIn(DISK).size());
  }

  @Test(timeout = 300_000)
  public void cachesThatTogetherExceedTheDiskLeaveAFifthOfItAndGiveWayToOtherFiles()
      throws Exception {
    File disk = node.resolve(DISK).toFile();
    for (String kind : List.of(YARN, POD)) {
      run(kind, MEMORY, DISK, "/var/tmp/" + processes.size(), "20000000", 200);
    }
    // This is how YARN's disk check measures. Folders take a few blocks that no claim reserves.
    double free = disk.getUsableSpace() / (double) disk.getTotalSpace();
    assertTrue(free + " is free", free > 0.195 && free < 0.21);

    Files.write(node.resolve("disk/shuffle"), new byte[(int) (disk.getTotalSpace() / 7)]);
    Fixtures.eventually(
        "the caches shrink", () -> disk.getUsableSpace() >= disk.getTotalSpace() / 5);
  }
}
