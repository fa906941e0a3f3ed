package dev.larder.internal.cli.operator.local;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.cli.Invocation;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.host.Fixtures;
import dev.larder.internal.host.NodeCaches;
import dev.larder.internal.posix.Posix;
import dev.larder.internal.status.Accounts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.After;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Root and the embedded caches of other users. */
public class OtherUsersCachesTest {
  private static final int NOBODY = 65534;

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private Path dir;
  private Path theirs;
  private String name;

  @Before
  public void fillNobodysCache() throws IOException {
    assumeTrue("runs as root", Posix.userId() == 0);
    name = Accounts.find("" + NOBODY).orElseThrow().name;
    dir = folder.getRoot().toPath();
    Files.setPosixFilePermissions(dir, PosixFilePermissions.fromString("rwxr-xr-x"));
    fill(dir, 2);
    theirs = Files.move(dir.resolve("larder-0"), dir.resolve("larder-" + NOBODY));
    try (Stream<Path> files = Files.walk(theirs)) {
      List<Path> all = files.toList();
      for (Path file : all) {
        Files.setAttribute(file, "unix:uid", NOBODY);
      }
      for (Path owned : all.stream().filter(file -> file.endsWith("uid-0")).toList()) {
        Files.move(owned, owned.resolveSibling("uid-" + NOBODY));
      }
    }
  }

  @After
  public void forgetPlaces() {
    System.clearProperty(LocalCaches.PLACES_PROPERTY);
  }

  @Test
  public void anIdleCacheIsShownAndEvictedAndStaysItsOwners() throws IOException {
    Invocation status = Invocation.of("status", "--dir", theirs).says(0, "in 2 entries", name);
    assertFalse(status.output(), status.output().contains("uid:"));
    Invocation.of("evict", "--dir", dir, "--user", name, "/table/part-0")
        .says(0, "Evicted 1 entries");
    assertEquals(1, Fixtures.files(dir, "entries").size());
    try (Stream<Path> files = Files.walk(theirs)) {
      for (Path file : files.toList()) {
        assertEquals(file.toString(), NOBODY, Files.getAttribute(file, "unix:uid", NOFOLLOW_LINKS));
      }
    }
  }

  @Test
  public void withoutDirEveryCacheInTheUsualPlacesIsCovered() throws IOException {
    Path second = folder.newFolder().toPath();
    fill(second, 1);
    Path alias = Files.createSymbolicLink(second.resolve("alias"), dir);
    System.setProperty(LocalCaches.PLACES_PROPERTY, dir + ":" + second + ":" + alias);
    try (StandInHost unused = StandInHost.start(dir, NOBODY)) {
      assertTrue(LocalCaches.beingServed().contains(theirs));
      JsonNode report =
          Invocation.of("status", "--json", "--hadoop-conf", dir, "--spark-conf", dir)
              .says(0)
              .json();
      assertEquals(second.resolve("larder-0").toString(), report.path("folder").asText());
      assertEquals(1, report.path("otherCaches").size());
      JsonNode user = report.at("/otherCaches/0/users/0");
      assertEquals("uid:" + NOBODY, user.path("user").asText());
      assertEquals(name, user.path("userName").asText());
      Invocation.of("evict", "--all", "--hadoop-conf", dir, "--spark-conf", dir)
          .says(0, "Evicted 1 entries", "Evicted 2 entries", "from " + theirs);
    }
    assertEquals(List.of(), Fixtures.files(dir, "entries"));
  }

  @Test
  public void aLinkOrAFolderOfTheWrongOwnerIsPassedOver() throws IOException {
    Path other = folder.newFolder().toPath();
    Files.createSymbolicLink(other.resolve("larder-" + NOBODY), theirs);
    Files.setAttribute(Files.createDirectory(other.resolve("larder-0")), "unix:uid", NOBODY);
    Invocation.of("evict", "--all", "--dir", other)
        .says(1, "larder-65534 is a link", "larder-0 belongs to uid 65534", "there is no cache");
    assertEquals(2, Fixtures.files(dir, "entries").size());
  }

  @Test
  public void aLinkInsideACacheGivesItsOwnerNoneOfRootsRights() throws IOException {
    Path roots = dir.resolve("made-by-root");
    Files.delete(theirs.resolve("lock"));
    Files.createSymbolicLink(theirs.resolve("lock"), roots);
    Invocation.of("evict", "--all", "--dir", dir).says(1, "could not be opened as uid 65534");
    assertFalse(Files.exists(roots));
  }

  private static void fill(Path parent, int entries) {
    try (NodeCache cache = NodeCaches.connect(null, parent, OptionalLong.of(1 << 24))) {
      Fixtures.keys(entries).forEach(key -> assertTrue(cache.put(key, new byte[5000])));
    }
  }
}
