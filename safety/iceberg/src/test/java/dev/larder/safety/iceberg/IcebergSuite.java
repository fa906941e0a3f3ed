package dev.larder.safety.iceberg;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One of Iceberg's suites, as the lists in {@code iceberg-suites/} describe it.
 *
 * @param parameters a pattern of the rows of parameters that are run
 * @param required patterns that a test's method must all match to be run
 * @param leftOut patterns of the methods that are not run
 * @param exceptions patterns of the methods that pass without Larder and not with it
 */
public record IcebergSuite(
    String className,
    String parameters,
    List<String> required,
    List<String> leftOut,
    List<String> exceptions) {
  private static final String WANTED =
      System.getProperty("larder.suites", Boolean.getBoolean("larder.long") ? "all" : "quick");
  private static final String WANTED_TESTS = System.getProperty("larder.tests", ".*");

  /** The suites that {@code larder.suites} asks for, if Iceberg has them for this Spark. */
  static List<IcebergSuite> wanted() throws IOException {
    List<IcebergSuite> suites = new ArrayList<>();
    for (String[] row : rows("suites.tsv")) {
      String name = row[0];
      String quickTests = row[3];
      boolean isQuick = WANTED.equals("quick") && !quickTests.isEmpty();
      boolean isWanted = isQuick || WANTED.equals("all") || name.matches(".*(" + WANTED + ")");
      if (isWanted && org.apache.spark.package$.MODULE$.SPARK_VERSION().startsWith(row[1])) {
        suites.add(
            new IcebergSuite(
                "org.apache.iceberg.spark." + name,
                row[2],
                isQuick ? List.of(WANTED_TESTS, quickTests) : List.of(WANTED_TESTS),
                patterns("left-out.tsv", name),
                patterns("exceptions.tsv", name)));
      }
    }
    if (suites.isEmpty()) {
      throw new IllegalArgumentException("No suite in suites.tsv matches '" + WANTED + "'");
    }
    return suites;
  }

  boolean runs(String method) {
    return required.stream().allMatch(method::matches)
        && leftOut.stream().noneMatch(method::matches);
  }

  @Override
  public String toString() {
    return className.replace("org.apache.iceberg.spark.", "");
  }

  /** The patterns of a suite's tests in a list whose rows name a suite, a test and a reason. */
  private static List<String> patterns(String list, String suite) throws IOException {
    return rows(list).stream()
        .filter(row -> suite.matches(".*\\.(" + row[0] + ")"))
        .map(row -> row[1])
        .toList();
  }

  /** A list's rows, each filled up to four fields with empty ones. */
  private static List<String[]> rows(String list) throws IOException {
    try (InputStream in = IcebergSuite.class.getResourceAsStream("/iceberg-suites/" + list)) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(line -> Arrays.copyOf((line + "\t\t\t").split("\t", -1), 4))
          .toList();
    }
  }
}
