package dev.larder.internal.host;

import static dev.larder.internal.host.Fixtures.get;
import static dev.larder.internal.host.Fixtures.key;
import static dev.larder.internal.host.Fixtures.payload;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertNotNull;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.posix.Posix;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Base64;
import java.util.List;
import java.util.OptionalLong;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Several clients of one folder in one JVM. */
public class EmbeddedHostTest {
  @Rule public final TemporaryFolder temp = new TemporaryFolder();

  private static NodeCache connect(Path dir) {
    return NodeCaches.connect(null, dir, OptionalLong.of(8 << 20));
  }

  @Test
  public void anotherClientTakesOverWithoutAMissWhenTheHostCloses() throws Exception {
    Path dir = temp.getRoot().toPath();
    NodeCache first = connect(dir);
    try (NodeCache second = connect(dir)) {
      assertTrue(first.put(key(1), payload(1, 300_000)));
      assertArrayEquals(payload(1, 300_000), get(second, key(1)));
      first.close();
      assertArrayEquals(payload(1, 300_000), get(second, key(1)));
      assertTrue(second.put(key(2), payload(2, 10)));
      assertNull(get(first, key(1)));
    }
  }

  @Test
  public void aHostTakesItsApplicationsEntriesAlongUnlessThatHasOtherProcesses() throws Exception {
    Path dir = temp.getRoot().toPath();
    try (NodeCache lasting = connect(dir)) {
      assertTrue(lasting.put(key(0), payload(0, 10)));
    }
    NodeCache first =
        NodeCaches.connect(null, null, EmbeddedLayout.plain(dir, OptionalLong.of(8 << 20)), "app");
    try (NodeCache last =
        NodeCaches.connect(
            null, null, EmbeddedLayout.plain(dir, OptionalLong.of(8 << 20)), "app")) {
      assertEquals(first.identity(), last.identity());
      assertTrue(first.put(key(1), payload(1, 10)));
      first.close();
      assertNotNull(get(last, key(1)));
      assertTrue(last.put(key(2), payload(2, 10)));
    }
    assertEquals(1, Fixtures.files(dir, "entries").size());
  }

  @Test
  public void worksInAFolderTooDeepForASocketAddress() throws Exception {
    Path dir = temp.getRoot().toPath().resolve("d".repeat(200)).resolve("with space");
    try (NodeCache cache = connect(dir)) {
      assertTrue(cache.put(key(1), payload(1, 10)));
      assertArrayEquals(payload(1, 10), get(cache, key(1)));
    }
  }

  @Test
  public void keepsToAPrivateSubfolderAndDeletesNothingOfOthers() throws Exception {
    Path dir = temp.getRoot().toPath();
    Path ours = CacheFolder.ofUser(dir).path();
    try (NodeCache cache = connect(dir)) {
      assertTrue(cache.put(key(1), payload(1, 10)));
    }
    Path entry = Fixtures.files(dir, "entries").get(0);
    List<Path> others =
        List.of(
            dir.resolve("a"),
            ours.resolve("larder-pool-main/store-v1/fills/b"),
            entry.resolveSibling("c"));
    for (Path file : others) {
      Files.writeString(file, "mine");
    }
    NodeCache shrunk = NodeCaches.connect(null, dir, OptionalLong.of(0));
    Fixtures.eventually("the entry is evicted", () -> Files.notExists(entry));
    shrunk.close();
    for (Path file : others) {
      assertEquals("mine", Files.readString(file));
    }
    assertEquals("rwx------", PosixFilePermissions.toString(Files.getPosixFilePermissions(ours)));
  }

  @Test
  public void refusesALinkInPlaceOfItsSubfolder() throws Exception {
    Path dir = temp.newFolder().toPath();
    File target = temp.newFolder();
    Files.createSymbolicLink(CacheFolder.ofUser(dir).path(), target.toPath());
    try (NodeCache cache = connect(dir)) {
      assertFalse(cache.put(key(1), payload(1, 10)));
    }
    assertEquals(0, target.list().length);
  }

  @Test
  public void refusesASubfolderThatOthersCanWrite() throws Exception {
    CacheFolder folder = CacheFolder.ofUser(temp.getRoot().toPath());
    Files.setPosixFilePermissions(
        Files.createDirectory(folder.path()), PosixFilePermissions.fromString("rwxrwxrwx"));
    String message = assertThrows(IOException.class, folder::prepare).getMessage();
    assertTrue(message, message.contains("written to by other users"));
  }

  @Test
  public void refusesAnotherUsersSubfolder() throws Exception {
    org.junit.Assume.assumeTrue("Only root can give a folder away", Posix.userId() == 0);
    CacheFolder folder = CacheFolder.ofUser(temp.getRoot().toPath());
    Files.setAttribute(Files.createDirectory(folder.path()), "unix:uid", 12345);
    String message = assertThrows(IOException.class, folder::prepare).getMessage();
    assertTrue(message, message.contains("belongs to uid 12345"));
  }

  @Test
  public void startsAgainWhenItsFolderIsRemoved() throws Exception {
    Path dir = temp.newFolder().toPath();
    try (NodeCache cache = connect(dir)) {
      assertTrue(cache.put(key(1), payload(1, 10)));
      Files.move(CacheFolder.ofUser(dir).path(), dir.resolve("gone"));
      assertNull(get(cache, key(1)));
      Fixtures.eventually("it takes entries again", () -> cache.put(key(1), payload(2, 10)));
      assertArrayEquals(payload(2, 10), get(cache, key(1)));
    }
  }

  @Test
  public void servesWhenTheServiceFailedOrItsMetadataIsUnreadable() throws Exception {
    String failed = Base64.getEncoder().encodeToString(ServiceMetadata.failed("no\ndisk"));
    for (String metadata : List.of(failed, "", "%%%", "A", "bGFyZGVyPTEK")) {
      Path dir = temp.newFolder().toPath();
      try (NodeCache cache = NodeCaches.connect(metadata, dir, OptionalLong.empty())) {
        assertTrue(metadata, cache.put(key(1), payload(1, 10)));
      }
    }
  }

  @Test
  public void closingLeavesNoDescriptorOrThread() throws Exception {
    Path dir = temp.getRoot().toPath();
    long before = Fixtures.openDescriptors(dir);
    for (int i = 0; i < 5; i++) {
      try (NodeCache cache = connect(dir)) {
        assertTrue(cache.put(key(i), payload(i, 10)));
        assertNotNull(get(cache, key(0)));
      }
    }
    Fixtures.eventually(
        "the threads end",
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .noneMatch(
                    thread ->
                        thread
                            .getName()
                            .matches("larder-(server|housekeeping|host|pool|store).*")));
    assertTrue(Fixtures.openDescriptors(dir) <= before);
  }
}
