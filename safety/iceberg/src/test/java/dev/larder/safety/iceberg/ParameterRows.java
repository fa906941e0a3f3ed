package dev.larder.safety.iceberg;

import dev.larder.spark.testing.Hooks;
import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.bytebuddy.asm.Advice;

/** Narrows the rows of parameters under which a suite repeats each of its tests. */
public final class ParameterRows {
  /** Larder leaves Iceberg's ORC and Avro files alone, and no REST catalog runs. */
  private static final Pattern NEVER = Pattern.compile("(?i)\\b(orc|avro|testrest|type=rest)\\b");

  private static volatile Pattern wanted = Pattern.compile("");

  private ParameterRows() {}

  static void install() {
    Hooks.install(
        OnRows.class,
        "org.apache.iceberg.ParameterizedTestExtension",
        "createContextForParameters");
  }

  /** Keeps the rows in whose text the pattern is found. A suite that is left with none fails. */
  static void keep(String pattern) {
    wanted = Pattern.compile(pattern);
  }

  public static Stream<Object[]> narrow(Stream<Object[]> rows) {
    return rows.filter(
        row -> {
          String text = Arrays.deepToString(row);
          return !NEVER.matcher(text).find() && wanted.matcher(text).find();
        });
  }

  static final class OnRows {
    @Advice.OnMethodEnter
    static void enter(@Advice.Argument(value = 0, readOnly = false) Stream<Object[]> rows) {
      rows = narrow(rows);
    }
  }
}
