package dev.larder.internal.cli.operator.cluster;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.cli.operator.site.HadoopSite;
import dev.larder.internal.cli.terminal.UsageError;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.junit.Test;

/** Addresses are only worked out here, and none is dialled. */
public class ResourceManagersTest {
  @Test
  public void theWebAddressComesBeforeTheHost() {
    assertEquals("[http://rm:8088]", of("hostname= rm "));
    assertEquals("[http://web:80]", of("hostname=rm", "webapp.address=web:80"));
    assertEquals("[http://rm:9]", of("hostname=rm", "webapp.address=0.0.0.0:9"));
    assertEquals("[http://[::1]:9]", of("webapp.address=[::1]:9"));
  }

  @Test
  public void httpsHasItsOwnAddress() {
    String https = "yarn.http.policy=HTTPS_ONLY";
    assertEquals("[https://rm:8090]", of(https, "hostname=rm", "webapp.address=web:80"));
    assertEquals("[https://web:443]", of(https, "webapp.https.address=web:443"));
  }

  @Test
  public void highAvailabilityGivesAnAddressForEachId() {
    assertEquals(
        "[http://one:8088, http://two:9]",
        of("ha.enabled=true", "ha.rm-ids=a, b", "hostname.a=one", "webapp.address.b=two:9"));
  }

  @Test
  public void hadoopsDefaultAddressIsNeverUsed() {
    assertRefused("names no ResourceManager");
    assertRefused("names no ResourceManager", "address=rm:8032");
    assertRefused("names no ResourceManager", "hostname=[::]");
    assertRefused("sets no yarn.resourcemanager.ha.rm-ids", "ha.enabled=true", "hostname=rm");
    assertRefused("yarn.resourcemanager.hostname.a", "ha.enabled=true", "ha.rm-ids=a");
    assertRefused("is 'rm:http'", "webapp.address=rm:http");
  }

  @Test
  public void anOptionMayBeAHostOrWhatABrowserShows() {
    Configuration conf = new Configuration(false);
    assertEquals("http://rm:8088", ResourceManagers.given("rm", conf).toString());
    assertEquals("http://rm:9", ResourceManagers.given(" rm:9", conf).toString());
    assertEquals("https://rm", ResourceManagers.given("HTTPS://rm/ui2/#/apps", conf).toString());
    for (String text : List.of("", "0.0.0.0:8088", "hdfs://rm", "rm:99999", "rm:0", "r m")) {
      assertThrows(text, UsageError.class, () -> ResourceManagers.given(text, conf));
    }
  }

  private static void assertRefused(String phrase, String... settings) {
    String message = assertThrows(UsageError.class, () -> of(settings)).getMessage();
    assertTrue(message, message.contains(phrase));
  }

  private static String of(String... settings) {
    Configuration conf = new YarnConfiguration();
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      conf.set((parts[0].startsWith("yarn.") ? "" : "yarn.resourcemanager.") + parts[0], parts[1]);
    }
    return ResourceManagers.of(new HadoopSite(Path.of("yarn-site.xml"), conf)).toString();
  }
}
