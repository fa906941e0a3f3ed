package dev.larder.safety.iceberg;

import java.util.List;

/**
 * How one test ended under one row of parameters, or how a whole suite or method gave up.
 *
 * @param id JUnit's name for it, by which it can be run again
 * @param method the test's method, or the suite's name
 * @param lines those of Iceberg's tests at which it failed
 */
record Outcome(
    String id, String method, String parameters, Status status, String reason, List<String> lines) {
  /** A test is skipped if it is disabled, or if one of its assumptions does not hold. */
  enum Status {
    PASSED,
    FAILED,
    SKIPPED
  }

  boolean failsLike(Outcome other) {
    return other.status == Status.FAILED && other.id.equals(id) && other.lines.equals(lines);
  }

  @Override
  public String toString() {
    return String.join("\t", status.name(), method, parameters, reason, String.join(" ", lines));
  }
}
