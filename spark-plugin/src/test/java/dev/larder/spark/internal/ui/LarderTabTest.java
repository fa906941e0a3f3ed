package dev.larder.spark.internal.ui;

import static dev.larder.spark.testing.Messages.assertSays;

import dev.larder.spark.testing.LocalSpark;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.junit.After;
import org.junit.Test;

/** The tab of a running application. */
public class LarderTabTest {
  @After
  public void stop() {
    LocalSpark.stop();
  }

  @Test
  public void showsASettingThatHasNoEffectAsText() throws Exception {
    SparkSession spark = LocalSpark.with(Map.of("spark.ui.enabled", "true", "spark.ui.port", "0"));
    spark.sql("SET spark.larder.cache.size=<b>1m");
    URI tab =
        URI.create("http://127.0.0.1:" + spark.sparkContext().ui().get().boundPort() + "/larder/");
    try (InputStream page = tab.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      assertSays(
          new String(page.readAllBytes(), StandardCharsets.UTF_8),
          "spark.larder.cache.size=&lt;b&gt;1m has no effect");
    }
  }
}
