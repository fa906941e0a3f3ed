package dev.larder.internal.integration;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.integration.console.Console;
import dev.larder.internal.integration.console.Reply;
import dev.larder.internal.integration.process.Exit;
import dev.larder.internal.integration.process.Release;
import dev.larder.internal.integration.process.SparkHome;
import dev.larder.internal.launch.Build;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;

/**
 * The binary release, unpacked away from the checkout, and its jars in each way that Spark takes
 * them.
 */
public class ReleaseIT {
  private static final String VERSION = Build.version();

  private static WorkFolder scratch;
  private static Release release;

  @BeforeClass
  public static void unpack() throws Exception {
    scratch = new WorkFolder();
    release = Release.unpackIn(scratch.folder("opt"));
  }

  @AfterClass
  public static void clean() {
    scratch.close();
  }

  private static Exit larder(SparkHome spark, String... arguments) throws Exception {
    ProcessBuilder command = new ProcessBuilder(release.home() + "/bin/larder");
    command.command().addAll(List.of(arguments));
    command.environment().put("SPARK_HOME", spark == null ? "" : spark.path().toString());
    return Exit.of(command);
  }

  @Test
  public void theDemoRunsOnTheSparkOfSparkHome() throws Exception {
    SparkVersion line = SparkVersion.valueOf(System.getProperty("larder.line", "SPARK_3_5"));
    String output = larder(SparkHome.of(line, scratch), "demo", "--scale", "0.01").success();
    assertTrue(
        output,
        output.contains("Spark " + line) && output.matches("(?s).*\nq19 [^\n]* 0 B +same\n.*"));
    Exit without = larder(null, "demo");
    assertTrue(
        without.output(),
        without.status() == 2 && without.output().contains("SPARK_HOME is not set"));
    assertTrue(
        larder(null, "doctor", "--dir", scratch.folder("none").toString(), "--json")
            .output()
            .contains("\"sound\""));
  }

  /**
   * {@code --jars} is how {@link YarnCacheIT} submits, and {@code extraClassPath} how a PBS job
   * does.
   */
  @Test
  public void thePluginComesAsAPackageWithNoDependency() throws Exception {
    Path repository = scratch.folder("repository");
    String artifact = "larder-spark-4.1_2.13";
    for (String[] module :
        new String[][] {
          {"larder-parent", "."},
          {"larder-spark-parent", "spark-plugin"},
          {artifact, "spark-plugin/spark-4.1"}
        }) {
      Path folder =
          Files.createDirectories(repository.resolve("dev/larder/" + module[0] + "/" + VERSION));
      Files.copy(
          Checkout.current().home().resolve(module[1]).resolve("pom.xml"),
          folder.resolve(module[0] + "-" + VERSION + ".pom"));
    }
    Path jar = release.plugin(SparkVersion.SPARK_4_1);
    Files.copy(
        jar,
        repository.resolve("dev/larder/" + artifact + "/" + VERSION).resolve(jar.getFileName()));
    Path ivy =
        Files.writeString(
            repository.resolve("ivy.xml"),
            """
        <ivysettings><settings defaultResolver="only"/><resolvers>
          <ibiblio name="only" m2compatible="true" root="%s"/>
        </resolvers></ivysettings>"""
                .formatted(repository.toUri()));
    String log =
        queryTwice(
            1,
            "--packages",
            "dev.larder:" + artifact + ":" + VERSION,
            "--conf",
            "spark.jars.ivySettings=" + ivy,
            "--conf",
            "spark.jars.ivy=" + scratch.folder("ivy"));
    assertTrue(log, log.contains("1 artifacts copied"));
  }

  @Test
  public void aJarForAnotherSparkSaysSoOnceAndStaysOff() throws Exception {
    String log =
        queryTwice(
            0,
            "--jars",
            release.plugin(SparkVersion.SPARK_3_5),
            "--conf",
            "spark.sql.extensions=org.apache.spark.sql.OapExtensions");
    assertEquals(
        log,
        1,
        log.lines()
            .filter(line -> line.contains("Larder is off: this jar is for Spark 3.5"))
            .count());
    assertFalse(log, log.matches("(?s).*(Exception|Error)\\b.*"));
  }

  private static String queryTwice(long hits, Object... options) throws Exception {
    SparkHome spark = SparkHome.of(SparkVersion.SPARK_4_1, scratch);
    Files.writeString(
        spark.path().resolve("conf/spark-defaults.conf"),
        """
        spark.master local[1]
        spark.ui.enabled false
        spark.plugins dev.larder.spark.LarderPlugin
        spark.larder.cache.dir %s
        """
            .formatted(scratch.newFolder(null)));
    Path data = scratch.newFolder(null).resolve("t");
    try (Console console = Console.submit(spark, options)) {
      console.run(
          "stock",
          "INSERT OVERWRITE DIRECTORY '" + data + "' USING parquet SELECT id FROM range(10)");
      String query = "SELECT id FROM parquet.`" + data + "`";
      List<String> expected = console.run("stock", query).rows();
      console.run("larder", query);
      Reply second = console.run("larder", query);
      assertEquals(expected, second.rows());
      assertEquals(hits, second.hits());
      return console.log();
    }
  }
}
