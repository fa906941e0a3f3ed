package dev.larder.internal.host;

import static org.junit.Assert.assertEquals;

import dev.larder.internal.host.Machine.Confinement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Memory limits, in copies of the files that each version of cgroups has. */
public class CgroupMemoryTest {
  private static final long LIMIT = 64 << 20;
  private static final String V1_UNLIMITED = "9223372036854771712";

  @Rule public final TemporaryFolder temp = new TemporaryFolder();

  private LocalMachine with(String cgroups, Object... filesAndValues) throws IOException {
    Path root = temp.newFolder().toPath();
    write(root.resolve("proc/self/cgroup"), cgroups);
    write(root.resolve("proc/meminfo"), "MemTotal:         262144 kB");
    for (int i = 0; i < filesAndValues.length; i += 2) {
      write(root.resolve("sys/fs/cgroup/" + filesAndValues[i]), filesAndValues[i + 1]);
    }
    return new LocalMachine(Map.of(), root);
  }

  private static void write(Path file, Object line) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, line + "\n");
  }

  private static void assertLimited(LocalMachine machine) {
    assertEquals(LIMIT, machine.memoryBytes());
    assertEquals(Confinement.MEMORY_LIMIT, machine.confinement());
  }

  @Test
  public void aLimitOfVersion2CountsAtAnyLevel() throws IOException {
    assertLimited(with("0::/", "memory.max", LIMIT));
    assertLimited(with("0::/job/task", "job/memory.max", LIMIT, "job/task/memory.max", "max"));
    assertLimited(with("0::/a:b", "a:b/memory.max", 2 * LIMIT, "a:b/memory.high", LIMIT));
  }

  @Test
  public void aLimitOfVersion1CountsAtAnyLevel() throws IOException {
    String file = "memory.limit_in_bytes";
    assertLimited(
        with(
            "5:cpu,cpuacct:/other\n4:memory:/job/task\n0::/",
            "memory/job/" + file,
            LIMIT,
            "memory/job/task/" + file,
            V1_UNLIMITED));
    assertLimited(with("4:memory:/docker/abc", "memory/" + file, LIMIT));
  }

  @Test
  public void noLimitAndAnotherCgroupsLimitConfineNothing() throws IOException {
    assertEquals(
        Confinement.NONE,
        with("0::/mine", "mine/memory.max", "max", "other/memory.max", LIMIT).confinement());
    assertEquals(
        Confinement.NONE,
        with("4:memory:/", "memory/memory.limit_in_bytes", V1_UNLIMITED).confinement());
    assertEquals(Confinement.NONE, with("garbage").confinement());
  }
}
