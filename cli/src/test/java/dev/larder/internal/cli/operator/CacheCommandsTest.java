package dev.larder.internal.cli.operator;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.cli.Invocation;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryKind;
import dev.larder.internal.host.Fixtures;
import dev.larder.internal.host.NodeCaches;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** {@code status}, {@code evict} and {@code serve}, on a cache that no process hosts. */
public class CacheCommandsTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private Path dir;

  @Before
  public void fill() {
    dir = folder.getRoot().toPath();
    try (NodeCache cache = NodeCaches.connect(null, dir, OptionalLong.of(1 << 24))) {
      for (String source : List.of("file:/a/k=1/f", "file:/a/k=2/f", "file:/b%1B%5B2J/f")) {
        assertTrue(cache.put(new EntryKey(EntryKind.FIBER, source, new byte[0]), new byte[5000]));
      }
    }
  }

  @Test
  public void statusListsTablesWithoutTheirControlCharacters() throws IOException {
    Invocation.of("status", "--dir", dir).says(0, "in 3 entries", "file:/a ", "file:/b?[2J");
    JsonNode tables =
        Invocation.of("status", "--dir", dir, "--json", "--path", "/a")
            .says(0)
            .json()
            .path("tables");
    assertEquals(List.of("2"), tables.findValuesAsText("entries"));
  }

  @Test
  public void evictGoesByPathByUserOrForAll() throws IOException {
    Invocation.of("evict", "--dir", dir, "--path", "/a/k=2").says(0, "Evicted 1 entries");
    Invocation.of("evict", "--dir", dir, "--user", "no such user").says(0, "Evicted 0 entries");
    Invocation.of("evict", "--dir", dir, "--user", System.getProperty("user.name"), "--path", "/a")
        .says(0, "Evicted 1 entries");
    assertEquals(
        1,
        Invocation.of("evict", "--dir", dir, "--all", "--json")
            .says(0)
            .json()
            .path("entries")
            .asInt());
    assertEquals(List.of(), Fixtures.files(dir, "entries"));
  }

  @Test
  public void evictTakesSeveralPathsAsPeopleTypeThem() throws IOException {
    Path relative = Path.of("").toAbsolutePath().relativize(Path.of("/a/k=1"));
    Invocation.of("evict", "--dir", dir, relative, "file:///b%1B%5B2J/*")
        .says(0, "Evicted 2 entries");
    Invocation.of("evict", "--dir", dir, "a").says(0, "Evicted 0 entries", "'larder status' lists");
    Invocation.of("evict", "--dir", dir, "/a/k=*").says(2, "wildcards are not expanded");
    assertEquals(1, Fixtures.files(dir, "entries").size());
  }

  @Test
  public void badInputIsNamedAndEvictsNothing() throws IOException {
    Invocation.of("evict", "--dir", dir).says(2, "or else --all");
    Invocation.of("evict", "--dir", dir, "--all", "--path", "/a").says(2, "or else --all");
    Invocation.of("evict", "--dir", dir, "--path", "").says(2, "'' is not an absolute path");
    Invocation.of("evict", "--dir", dir, "--user", "").says(2, "--user is empty");
    Invocation.of("evict", "--dir", "", "--all").says(2, "--dir is empty");
    Invocation.of("evict", "--dir", dir, "/" + "a".repeat(5000)).says(2, "the limit is");
    Invocation.of("status", "--dir", dir.resolve("absent"))
        .says(1, "there is no cache in", "absent");
    Invocation.of("serve", "--dir", dir, "--set", "dram.sise=1g")
        .says(2, "Did you mean yarn.nodemanager.larder.dram.size?");
    Invocation.of("serve", "--dir", dir, "--set", "quota=lots").says(2, "quota is 'lots'");
    assertEquals(3, Fixtures.files(dir, "entries").size());
  }
}
