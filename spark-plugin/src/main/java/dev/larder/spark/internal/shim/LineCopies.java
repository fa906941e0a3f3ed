package dev.larder.spark.internal.shim;

import java.util.List;
import java.util.stream.Stream;

/**
 * Finds the copies of one of the plugin's classes, of which each Spark line's jar has its own. The
 * released jar for Spark 3.5 has them under {@code dev.larder.spark35.internal}, so that both jars
 * can be on one class path. This class has the same name in both, and works on both lines.
 */
public final class LineCopies {
  private LineCopies() {}

  /**
   * The full names of the copies that are on the class path.
   *
   * @param name a class's name below {@code internal}, such as {@code oap.OapFormat}
   */
  public static List<String> of(String name) {
    // The names are put together here, because relocation would rewrite a constant.
    return Stream.of("spark", "spark35")
        .map(line -> "dev.larder." + line + ".internal." + name)
        .filter(
            copy -> LineCopies.class.getResource("/" + copy.replace('.', '/') + ".class") != null)
        .toList();
  }
}
