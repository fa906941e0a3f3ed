package dev.larder.internal.integration;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.integration.process.Release;
import dev.larder.internal.launch.SparkVersion;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** The release's jars clash neither with an application's libraries nor with each other. */
public class ReleaseJarsIT {
  @ClassRule public static final TemporaryFolder FOLDER = new TemporaryFolder();

  private static final Pattern FIRST_NAME =
      Pattern.compile("dev[./]larder[./]spark[./]internal[./][\\w./$]+");

  /** The class files of each jar, by their classes' names. A character stands for a byte. */
  private static final Map<Path, Map<String, String>> JARS = new TreeMap<>();

  private static Release release;

  @BeforeClass
  public static void read() throws Exception {
    release = Release.unpackIn(FOLDER.getRoot().toPath());
    for (File jar : release.home().resolve("jars").toFile().listFiles()) {
      JARS.put(jar.toPath(), classesIn(jar));
    }
    assertEquals(3, JARS.size());
  }

  @Test
  public void theyHoldNoLibraryUnderItsOwnNameButJna() {
    String own = "dev/larder/.*|com/sun/jna/.*|org/apache/spark/sql/OapExtensions";
    JARS.forEach(
        (jar, classes) ->
            assertEquals(
                jar.toString(),
                List.of(),
                classes.keySet().stream().filter(name -> !name.matches(own)).toList()));
  }

  /** Otherwise the order of the class path would decide whether Larder works. */
  @Test
  public void classesOfOneNameAreTheSameInEveryJar() {
    Map<String, Path> first = new HashMap<>();
    Set<String> differing = new TreeSet<>();
    JARS.forEach(
        (jar, classes) ->
            classes.forEach(
                (name, bytes) -> {
                  Path other = first.computeIfAbsent(name, unused -> jar);
                  if (!bytes.equals(JARS.get(other).get(name))
                      && !codeOf(jar, name).equals(codeOf(other, name))) {
                    differing.add(name);
                  }
                }));
    // Only its factory for a FileSourceScanExec differs, which nothing calls.
    differing.remove("dev/larder/spark/internal/ui/ScanEvent");
    assertEquals(Set.of(), differing);
  }

  /** A name in a string, such as a lambda's signature, is easily missed by the relocation. */
  @Test
  public void theJarForSpark35NamesOnlyClassesThatItHolds() {
    Map<String, String> classes = JARS.get(release.plugin(SparkVersion.SPARK_3_5));
    assertTrue(classes.containsKey("dev/larder/spark35/internal/startup/ThisLine"));
    Set<String> missing = new TreeSet<>();
    classes.forEach(
        (user, bytes) ->
            FIRST_NAME
                .matcher(bytes)
                .results()
                .map(name -> name.group().replace('.', '/'))
                .filter(name -> !classes.containsKey(name))
                .forEach(name -> missing.add(name + " in " + user)));
    assertEquals(Set.of(), missing);
  }

  /** A class's code, without the order of its constants, which relocation changes. */
  private static String codeOf(Path jar, String name) {
    StringWriter code = new StringWriter();
    PrintWriter out = new PrintWriter(code);
    ToolProvider javap = ToolProvider.findFirst("javap").orElseThrow();
    assertEquals(
        name, 0, javap.run(out, out, "-p", "-c", "-constants", "-cp", jar.toString(), name));
    return code.toString().replaceAll("#\\d+", "").replaceAll(" +", " ");
  }

  private static Map<String, String> classesIn(File file) throws IOException {
    Map<String, String> classes = new TreeMap<>();
    try (JarFile jar = new JarFile(file)) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (entry.getName().endsWith(".class")) {
          classes.put(
              entry.getName().replaceFirst("\\.class$", ""),
              new String(jar.getInputStream(entry).readAllBytes(), ISO_8859_1));
        }
      }
    }
    return classes;
  }
}
