package dev.larder.spark.internal.settings;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.host.CacheFolder;
import dev.larder.internal.host.EmbeddedLayout;
import dev.larder.internal.host.Fixtures;
import dev.larder.internal.host.NodeCaches;
import dev.larder.internal.settings.SettingValues;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalLong;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** The settings for the embedded cache's time to live and reserve. */
public class ConfiguredLayoutTest {
  @Rule public final TemporaryFolder temp = new TemporaryFolder();

  private EmbeddedLayout with(String name, String value) {
    return new ConfiguredLayout(
        EmbeddedLayout.plain(temp.getRoot().toPath(), OptionalLong.of(1 << 20)),
        SettingValues.ofSpark(Map.of("spark.larder.cache." + name, value)::get));
  }

  @Test
  public void anIdleEntryGoesAfterTheTimeToLive() throws Exception {
    assertEquals(Duration.ofDays(7), with("timeToLive", "").timeToLive());
    assertEquals(Duration.ZERO, with("timeToLive", "never").timeToLive());
    try (NodeCache cache = NodeCaches.connect(null, null, with("timeToLive", "1s"), null)) {
      assertTrue(cache.put(Fixtures.key(1), new byte[10]));
      Fixtures.eventually(
          "it expires", () -> Fixtures.files(temp.getRoot().toPath(), "entries").isEmpty());
    }
  }

  @Test
  public void theReserveReplacesTheDefault() throws Exception {
    CacheFolder folder = CacheFolder.ofUser(temp.getRoot().toPath());
    folder.prepare();
    assertEquals(3 << 20, with("reserve", "3m").pools(folder).get(0).reserveBytes());
  }
}
