package dev.larder.safety;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertFalse;

import dev.larder.spark.internal.shim.Scala;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.scalatest.Suite;

/**
 * One of Spark's suites, as the lists in {@code spark-suites/} describe it.
 *
 * @param needsFiles whether its inputs must be turned into files
 * @param slowTests a pattern of the tests that the short form leaves out
 */
public record ListedSuite(String className, boolean needsFiles, String slowTests) {
  private static final String WANTED = System.getProperty("larder.suites", "quick");
  private static final String WANTED_TESTS = System.getProperty("larder.tests", "");
  private static final boolean IS_QUICK = WANTED.equals("quick");

  /** The suites that {@code larder.suites} asks for, if this Spark has them. */
  static List<ListedSuite> wanted() throws IOException {
    List<ListedSuite> suites = new ArrayList<>();
    for (String list : List.of("suites.tsv", "query-suites.tsv")) {
      for (String[] row : rows(list)) {
        boolean isWanted =
            WANTED.equals("all")
                || formOf(row[1]).equals(WANTED)
                || row[0].matches(".*(" + WANTED + ")");
        if (isWanted && isThisSpark(row[2])) {
          suites.add(
              new ListedSuite("org.apache.spark.sql." + row[0], list.startsWith("query"), row[3]));
        }
      }
    }
    return suites;
  }

  /** The tests to run. Empty stands for all. */
  List<String> chosenTests() throws IOException, ReflectiveOperationException {
    List<String> leftOut = new ArrayList<>(patterns("left-out.tsv"));
    if (IS_QUICK && !slowTests.isEmpty()) {
      leftOut.add(slowTests);
    }
    List<String> required = new ArrayList<>();
    if (!WANTED_TESTS.isEmpty()) {
      required.add(WANTED_TESTS);
    }
    if (className.equals(GoldenFiles.SUITE)) {
      required.add(goldenFiles());
    }
    if (leftOut.isEmpty() && required.isEmpty()) {
      return List.of();
    }
    Suite suite = Class.forName(className).asSubclass(Suite.class).getConstructor().newInstance();
    List<String> tests =
        Scala.<String>toJava(suite.testNames()).stream()
            .filter(test -> required.stream().allMatch(test::matches))
            .filter(test -> leftOut.stream().noneMatch(test::matches))
            .toList();
    assertFalse("no test of " + this + " was chosen", tests.isEmpty());
    return tests;
  }

  /** Patterns of the tests that pass without Larder and not with it, if they are to be run. */
  List<String> exceptions(List<String> chosen) throws IOException {
    return patterns("exceptions.tsv").stream()
        .filter(
            pattern -> chosen.isEmpty() || chosen.stream().anyMatch(test -> test.matches(pattern)))
        .toList();
  }

  @Override
  public String toString() {
    return className.replaceFirst(".*\\.", "");
  }

  /** The patterns of this suite's tests in a list whose rows name a suite, a test and a reason. */
  private List<String> patterns(String list) throws IOException {
    return rows(list).stream()
        .filter(row -> className.matches(".*\\.(" + row[0] + ")"))
        .map(row -> row[1])
        .toList();
  }

  private static String goldenFiles() throws IOException {
    return rows("golden-files.tsv").stream()
        .filter(row -> !IS_QUICK || row[1].equals(WANTED))
        .map(row -> row[0])
        .collect(Collectors.joining("|", "(", ")\\.sql"));
  }

  /** Whether a suite is quick or long on this Spark. "quick 4." is long on any other line. */
  private static String formOf(String field) {
    String[] words = field.split(" ", -1);
    return words.length == 1 || isThisSpark(words[1]) ? words[0] : "long";
  }

  private static boolean isThisSpark(String line) {
    return org.apache.spark.package$.MODULE$.SPARK_VERSION().startsWith(line);
  }

  /** A list's rows, each filled up to four fields with empty ones. */
  private static List<String[]> rows(String file) throws IOException {
    try (InputStream in = ListedSuite.class.getResourceAsStream("/spark-suites/" + file)) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(line -> Arrays.copyOf((line + "\t\t\t").split("\t", -1), 4))
          .toList();
    }
  }
}
