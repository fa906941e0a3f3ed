package dev.larder.internal.cli.benchmark;

import dev.larder.internal.job.UserError;
import java.util.Locale;

/** Checks of options' values. Each returns the value or says what is wrong with it. */
final class OptionChecks {
  /** Outside this range of scales, the generator makes empty dimension tables or none at all. */
  private static final double LEAST_SCALE = 0.01;

  private static final double MOST_SCALE = 100_000;

  private OptionChecks() {}

  static int atLeast(String option, int value, int least) {
    if (value < least) {
      throw new UserError(option + " is " + value + ". Give " + least + " or more.");
    }
    return value;
  }

  static double scale(double value) {
    if (!(value >= LEAST_SCALE && value <= MOST_SCALE)) {
      throw new UserError("--scale is " + value + ". Give a number from 0.01 to 100000.");
    }
    return value;
  }

  /** A share of rows to delete. The hash that picks them has a million buckets. */
  static double deletedPercent(double value) {
    if (value != 0 && !(value >= 0.001 && value <= 99)) {
      throw new UserError(
          "--deleted is " + value + ". Give a percentage from 0.001 to 99, or 0 for none.");
    }
    return Math.abs(value);
  }

  static String size(String option, String value) {
    if (!value.matches("[1-9]\\d{0,8}[kmgtKMGT]")) {
      throw new UserError(option + " is '" + value + "'. Give a size such as 512m or 4g.");
    }
    return value.toLowerCase(Locale.ROOT);
  }

  /** The bytes in a size that {@link #size} has returned. */
  static double bytesOf(String size) {
    int unit = size.length() - 1;
    return Long.parseLong(size.substring(0, unit))
        * Math.pow(1024, 1 + "kmgt".indexOf(size.charAt(unit)));
  }
}
