package dev.larder.internal.cli.operator.doctor;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.cli.operator.doctor.Findings.Finding;
import dev.larder.internal.cli.operator.doctor.Findings.Level;
import dev.larder.internal.cli.operator.site.Site;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** What the doctor says of a Spark installation. */
public class SparkChecksTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private Path home;

  @Before
  public void install() throws IOException {
    home = folder.getRoot().toPath();
    create("jars/spark-core_2.13-4.1.2.jar");
  }

  @Test
  public void itAsksForSparkHomeOnlyWhereThatIsUnset() throws IOException {
    assertTrue(examine(Map.of()).get(0).remedy().contains("Set SPARK_HOME"));

    Finding fresh = only(Level.NOTE);
    assertTrue(fresh.message(), fresh.message().startsWith(home + "/conf has no spark-defaults"));
    assertTrue(fresh.remedy(), fresh.remedy().contains("spark.plugins dev.larder"));
    assertFalse(fresh.toString(), fresh.toString().contains("SPARK_HOME"));
  }

  @Test
  public void aSparkHomeWithoutSparkIsNamed() throws IOException {
    home = home.resolve("bin");
    assertTrue(only(Level.WARNING).message().startsWith("SPARK_HOME is '" + home + "'"));
  }

  @Test
  public void allTheJarsOfAReleaseAreSoundButTwoReleasesAreNot() throws IOException {
    create("larder/larder-spark-3.5_2.12-1.jar");
    create("larder/larder-spark-4.1_2.13-1.jar");
    create("larder/larder-yarn-1.jar");
    configure("spark.jars " + home + "/larder/*.jar");
    only(Level.OK);

    create("jars/larder-spark-4.1_2.13-2.jar");
    assertTrue(only(Level.FAULT).remedy().contains("one release"));
  }

  @Test
  public void eachSettingThatNamesOapsJarIsListedThoughTheJarIsGone() throws IOException {
    create("jars/larder-spark-4.1_2.13-1.jar");
    configure(
        """
        spark.files /etc/oap-notes/soap-1.jar, /gone/oap-cache-0.9.0.jar
        spark.executor.extraClassPath ./other.jar:./oap-common-0.9.0.jar
        """);
    assertEquals(
        List.of(
            "fault spark.files names /gone/oap-cache-0.9.0.jar, which is one of OAP's jars.",
            "warning spark.executor.extraClassPath names ./oap-common-0.9.0.jar, which is one of OAP's jars."),
        examine(Map.of("SPARK_HOME", home.toString())).stream()
            .map(finding -> finding.level() + " " + finding.message())
            .toList());
  }

  private Path create(String name) throws IOException {
    Files.createDirectories(home.resolve(name).getParent());
    return Files.createFile(home.resolve(name));
  }

  private void configure(String lines) throws IOException {
    Files.writeString(
        create("conf/spark-defaults.conf"),
        "spark.plugins dev.larder.spark.LarderPlugin\n" + lines);
  }

  private Finding only(Level level) throws IOException {
    List<Finding> all = examine(Map.of("SPARK_HOME", home.toString()));
    assertEquals(all.toString(), List.of(level), all.stream().map(Finding::level).toList());
    return all.get(0);
  }

  private List<Finding> examine(Map<String, String> environment) throws IOException {
    Findings findings = new Findings("spark");
    new SparkChecks(Site.of(environment, home, null), findings).run();
    return findings.all();
  }
}
