package dev.larder.spark.testing;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import net.bytebuddy.asm.Advice;
import org.apache.spark.SparkContext;
import org.apache.spark.util.ParentClassLoader;
import org.jspecify.annotations.Nullable;

/** Removes costs of Spark's that add up over thousands of tiny queries, and change no result. */
public final class SparkShortcuts {
  public static final Set<String> MISSING_CLASSES = ConcurrentHashMap.newKeySet();

  private SparkShortcuts() {}

  /** Prepares a JVM for Spark's or Iceberg's own suites. */
  public static void install() {
    System.setProperty("spark.sql.codegen.cache.maxEntries", "2000");
    // Under spark.testing these two make Spark check its own analyzer and optimizer.
    System.setProperty("spark.sql.planChangeValidation", "false");
    System.setProperty("spark.sql.analyzer.singlePassResolver.dualRunWithLegacy", "false");
    installHooks();
  }

  static void installHooks() {
    Hooks.install(OnClosure.class, SparkContext.class.getName(), "clean");
    Hooks.install(OnClass.class, ParentClassLoader.class.getName(), "loadClass");
  }

  /**
   * Spark parses the whole class of each closure, and leaves a compiled lambda as it is. A closure
   * that cannot be serialized still fails, with its task.
   */
  static final class OnClosure {
    @Advice.OnMethodEnter(skipOn = Advice.OnNonDefaultValue.class)
    static boolean enter(@Advice.Argument(0) Object closure) {
      return closure != null && closure.getClass().isSynthetic();
    }

    @Advice.OnMethodExit
    static void exit(
        @Advice.Argument(0) Object closure, @Advice.Return(readOnly = false) Object cleaned) {
      cleaned = closure;
    }
  }

  /** The compiler of generated code searches every jar for the same missing classes each time. */
  static final class OnClass {
    @Advice.OnMethodEnter
    static void enter(@Advice.Argument(0) String name) throws ClassNotFoundException {
      if (MISSING_CLASSES.contains(name)) {
        throw new ClassNotFoundException(name);
      }
    }

    /** A test may add a jar with classes of its own, so only Spark's and Java's are remembered. */
    @Advice.OnMethodExit(onThrowable = ClassNotFoundException.class)
    static void exit(@Advice.Argument(0) String name, @Advice.Thrown @Nullable Throwable thrown) {
      if (thrown != null && name.matches("org|org\\.apache|(java|org\\.apache\\.spark)\\b.*")) {
        MISSING_CLASSES.add(name);
      }
    }
  }
}
