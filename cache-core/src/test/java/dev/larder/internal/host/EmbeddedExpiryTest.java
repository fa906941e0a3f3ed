package dev.larder.internal.host;

import static dev.larder.internal.host.Fixtures.get;
import static dev.larder.internal.host.Fixtures.key;
import static dev.larder.internal.host.Fixtures.payload;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotNull;
import static org.junit.Assert.assertNull;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.client.SocketNodeCache;
import dev.larder.internal.entry.EntryHeader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** What becomes of entries that a host with no time to live has left, as the first release did. */
public class EmbeddedExpiryTest {
  @Rule public final TemporaryFolder temp = new TemporaryFolder();

  private Path dir;
  private Path idle;
  private Path recent;

  @Before
  public void leaveTwoEntries() throws IOException {
    dir = temp.newFolder().toPath();
    try (NodeCache cache = hostWithoutExpiry()) {
      assertTrue(cache.put(key(1), payload(1, 10)) && cache.put(key(2), payload(2, 10)));
    }
    Path any = Fixtures.files(dir, "entries").get(0);
    idle = age(any.resolveSibling(EntryHeader.of(key(1)).id().toString()), 8);
    recent = age(any.resolveSibling(EntryHeader.of(key(2)).id().toString()), 6);
  }

  private NodeCache hostWithoutExpiry() throws IOException {
    CacheFolder folder = CacheFolder.ofUser(dir);
    return new SocketNodeCache(
        new EmbeddedEndpoint(folder, Fixtures.onePool(folder, 1 << 20)), null);
  }

  private static Path age(Path file, int days) throws IOException {
    return Files.setLastModifiedTime(
        file, FileTime.from(Instant.now().minus(Duration.ofDays(days))));
  }

  private Set<Path> entries() throws IOException {
    return Set.copyOf(Fixtures.files(dir, "entries"));
  }

  @Test
  public void theNextHostRemovesWhatHasBeenIdleForAWeek() throws Exception {
    try (NodeCache cache = NodeCaches.connect(null, dir, OptionalLong.of(1 << 20))) {
      assertNull(get(cache, key(3)));
      Fixtures.eventually("the idle entry goes", () -> Files.notExists(idle));
      assertNotNull(get(cache, key(2)));
    }
  }

  @Test
  public void aSweepRemovesIdleEntriesAndFillsAndNothingElse() throws Exception {
    Path fill = idle.resolve("../../../fills/1f.fill").normalize();
    age(Files.writeString(fill, "torn"), 8);
    Path foreign = age(Files.writeString(idle.resolveSibling("notes"), "mine"), 8);
    Path outside = temp.newFolder().toPath();
    Path linked = age(Files.copy(idle, outside.resolve(idle.getFileName())), 8);
    Files.createSymbolicLink(idle.getParent().resolveSibling("uid-7"), outside);

    AbandonedCaches.sweep(List.of(outside, dir), Duration.ofSeconds(1));
    assertEquals(Set.of(recent, foreign), entries());
    assertTrue(Files.notExists(fill) && Files.exists(linked));
    assertTrue(Files.notExists(CacheFolder.ofUser(outside).path()));
  }

  @Test
  public void aSweepSparesAHostedCacheAndObeysALongerTimeToLive() throws Exception {
    AbandonedCaches.sweep(List.of(dir), Duration.ZERO);
    AbandonedCaches.sweep(List.of(dir), Duration.ofDays(9));
    try (NodeCache cache = hostWithoutExpiry()) {
      assertNull(get(cache, key(3)));
      AbandonedCaches.sweep(List.of(dir), Defaults.TIME_TO_LIVE);
    }
    assertEquals(Set.of(idle, recent), entries());
  }

  @Test
  public void aHostTakesAnEntryThatACleanerHasDeletedForAMiss() throws Exception {
    try (NodeCache cache = hostWithoutExpiry()) {
      assertTrue(cache.put(key(3), payload(3, 10)));
      Files.delete(idle);
      assertNull(get(cache, key(1)));
      assertTrue(cache.put(key(1), payload(1, 10)));
    }
  }
}
