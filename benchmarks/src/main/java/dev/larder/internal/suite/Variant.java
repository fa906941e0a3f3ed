package dev.larder.internal.suite;

import java.util.Locale;

/** A table that is derived from a generated one, and stands in for it. */
public enum Variant {
  /** One row in a thousand, for the limit mode. */
  SAMPLE,
  /** The rows in random order, in as many files. */
  SHUFFLED,
  /** A partition of one file for each day. */
  BY_DAY;

  /** The generated table that a stored one is, or is a variant of. */
  public static String originalOf(String stored) {
    for (Variant variant : values()) {
      String suffix = variant.of("");
      if (stored.endsWith(suffix)) {
        return stored.substring(0, stored.length() - suffix.length());
      }
    }
    return stored;
  }

  /** The name under which this variant of a table is stored. */
  public String of(String table) {
    return table + "_" + name().toLowerCase(Locale.ROOT);
  }
}
