package dev.larder.spark.internal.table.iceberg;

import dev.larder.spark.internal.shim.Reflection;
import java.io.Serializable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The release of Iceberg that a scan comes from. */
record IcebergRelease(String version) implements Serializable {
  static final String PACKAGE = "org.apache.iceberg.";

  private static final Pattern NUMBERS = Pattern.compile("1\\.(\\d{1,4})\\.(\\d{1,4})(\\D.*)?");

  /** The release that an object of Iceberg's belongs to. */
  static IcebergRelease of(Object member) {
    return new IcebergRelease((String) Reflection.call(classOf(member, "IcebergBuild"), "version"));
  }

  /**
   * One of Iceberg's classes, by its name below Iceberg's package, given any object of Iceberg's.
   */
  static Class<?> classOf(Object member, String name) {
    return Reflection.classBeside(member, PACKAGE + name);
  }

  /** Why Larder leaves this release's scans alone, or null if it does not. */
  @Nullable String whyUnknown() {
    return isAtLeast(10, 0)
        ? null
        : "Larder knows Iceberg 1.10 and later 1.x, and this is Iceberg " + version;
  }

  /**
   * Before 1.10.2, an executor's cache of equality deletes on several fields depends on the order
   * of the columns of whichever read comes first.
   */
  boolean ordersEqualityFields() {
    return isAtLeast(10, 2);
  }

  private boolean isAtLeast(int minor, int patch) {
    Matcher numbers = NUMBERS.matcher(version);
    if (!numbers.matches()) {
      return false;
    }
    int own = Integer.parseInt(numbers.group(1));
    return own > minor || (own == minor && Integer.parseInt(numbers.group(2)) >= patch);
  }
}
