package dev.larder.internal.integration.formats;

import static dev.larder.internal.integration.formats.Loader.CHILD;
import static dev.larder.internal.integration.formats.Loader.SYSTEM;
import static dev.larder.internal.launch.SparkVersion.SPARK_3_5;
import static dev.larder.internal.launch.SparkVersion.SPARK_4_1;

import dev.larder.internal.integration.console.Console;
import dev.larder.internal.integration.process.SparkHome;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.CommonSparkConf;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/**
 * Delta and Iceberg are cached wherever their jars and Larder's are. Each case is an application
 * with an executor in a process of its own. {@link FormatsOnYarnIT} has the case that is missing.
 */
@RunWith(Parameterized.class)
public class ClassLoadersIT {
  /** The first case on each Spark line writes the tables, and the others have only to read them. */
  private static final Map<SparkVersion, List<String>> ANSWERS = new EnumMap<>(SparkVersion.class);

  private static WorkFolder data;

  @Parameterized.Parameter(0)
  public SparkVersion line;

  @Parameterized.Parameter(1)
  public Loader larder;

  @Parameterized.Parameter(2)
  public Loader formats;

  @Parameterized.Parameters(name = "Spark {0}, Larder in {1}, formats in {2}")
  public static Object[][] cases() {
    return new Object[][] {
      {SPARK_4_1, SYSTEM, SYSTEM},
      {SPARK_4_1, CHILD, SYSTEM},
      {SPARK_4_1, CHILD, CHILD},
      {SPARK_3_5, SYSTEM, CHILD},
      {SPARK_3_5, SYSTEM, SYSTEM},
      {SPARK_3_5, CHILD, SYSTEM},
      {SPARK_3_5, CHILD, CHILD},
    };
  }

  @BeforeClass
  public static void makeAFolderForTheTables() throws IOException {
    data = new WorkFolder();
  }

  @AfterClass
  public static void deleteTheTables() {
    data.close();
  }

  @Test
  public void bothFormatsAreCached() throws Exception {
    FormatTables tables = new FormatTables("file:" + data.folder(line.toString()));
    try (WorkFolder scratch = new WorkFolder();
        Console application = submit(tables, scratch)) {
      larder.assertHasLarder(application);
      formats.assertHasFormats(application);
      if (!ANSWERS.containsKey(line)) {
        ANSWERS.put(line, tables.write(application));
      }
      tables.assertReadFromTheSource(application, ANSWERS.get(line));
      tables.assertReadFromTheCache(application, ANSWERS.get(line));
    }
  }

  private Console submit(FormatTables tables, WorkFolder scratch) throws IOException {
    SparkHome spark = SparkHome.of(line, scratch);
    Map<String, String> settings = new HashMap<>(tables.settings());
    settings.putAll(CommonSparkConf.LARDER_ON);
    settings.putAll(CommonSparkConf.COUNT_EVERY_BYTE);
    settings.put(CommonSparkConf.CACHE_DIR, scratch.newFolder(null).toString());
    settings.put(CommonSparkConf.CACHE_SIZE, "256m");
    settings.put("spark.executor.cores", "2");
    settings.put("spark.ui.enabled", "false");
    settings.put("spark.log.level", "WARN");
    List<String> options = new ArrayList<>(List.of("--master", "local-cluster[1,2,1024]"));
    settings.forEach((key, value) -> options.addAll(List.of("--conf", key + "=" + value)));
    Path plugin = Checkout.current().pluginJar(line);
    if (larder == SYSTEM) {
      spark.with(plugin);
    } else {
      options.addAll(List.of("--jars", plugin.toString()));
    }
    if (formats == SYSTEM) {
      for (Path jar : FormatTables.jars(line)) {
        spark.with(jar);
      }
    } else {
      options.addAll(asPackages(FormatTables.jars(line), scratch.newFolder(null)));
    }
    return Console.submit(spark, options.toArray());
  }

  /** Options by which Ivy resolves the jars from their folder, and asks no server. */
  private static List<String> asPackages(List<Path> jars, Path ivyHome) throws IOException {
    Path settings =
        Files.writeString(
            ivyHome.resolve("ivysettings.xml"),
            """
            <ivysettings>
              <settings defaultResolver="folder"/>
              <resolvers>
                <filesystem name="folder"><artifact pattern="%s/[artifact].[ext]"/></filesystem>
              </resolvers>
            </ivysettings>
            """
                .formatted(jars.get(0).getParent()));
    String packages =
        jars.stream()
            .map(jar -> jar.getFileName().toString().replaceFirst("\\.jar$", ":1"))
            .map(name -> "any.group:" + name)
            .collect(Collectors.joining(","));
    return List.of(
        "--packages", packages,
        "--conf", "spark.jars.ivySettings=" + settings,
        "--conf", "spark.jars.ivy=" + ivyHome);
  }
}
