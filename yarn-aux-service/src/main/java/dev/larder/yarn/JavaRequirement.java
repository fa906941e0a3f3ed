package dev.larder.yarn;

/** The Java that every class outside this package needs. */
final class JavaRequirement {
  private static final int LEAST = 11;

  private JavaRequirement() {}

  static boolean isMet() {
    return isMetBy(version());
  }

  /** Takes a specification's version, which is "1.8" for Java 8 and a whole number from 9 on. */
  static boolean isMetBy(String version) {
    return !version.startsWith("1.") && Integer.parseInt(version.split("\\.", -1)[0]) >= LEAST;
  }

  /** Says what is wrong, and how to mend it, where the requirement is not met. */
  static String problem() {
    return "the NodeManager runs on Java "
        + version()
        + ", and Larder's service needs Java "
        + LEAST
        + " or later. Set JAVA_HOME to a newer Java in yarn-env.sh, and restart the NodeManager";
  }

  private static String version() {
    return System.getProperty("java.specification.version");
  }
}
