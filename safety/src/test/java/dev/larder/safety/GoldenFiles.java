package dev.larder.safety;

import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.testing.Hooks;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.bytebuddy.asm.Advice;
import scala.Product;

/**
 * Adapts {@code SQLQueryTestSuite}, in which one test is a whole file of queries.
 *
 * <p>Each query's answer is recorded, so that a file that also fails on stock Spark can still be
 * compared with it. A file that lists several sets of settings runs under the first only. The
 * others mostly turn off generated code or broadcast joins, and with them the kernels.
 */
public final class GoldenFiles {
  static final String SUITE = "org.apache.spark.sql.SQLQueryTestSuite";

  private static final Map<String, List<String>> ANSWERS = new HashMap<>();
  private static String running = "";

  private GoldenFiles() {}

  static void install() {
    Hooks.install(
        SUITE,
        Map.of("runQueries", OnFile.class, "readGoldenFileAndCompareResults", OnAnswers.class));
  }

  /** Returns, for each file that ran since the last call, its queries with their answers. */
  static synchronized Map<String, List<String>> takeAnswers() {
    Map<String, List<String>> answers = Map.copyOf(ANSWERS);
    ANSWERS.clear();
    return answers;
  }

  /** Returns false if the file has already run. A test case's first field is its name. */
  public static synchronized boolean start(Product testCase) {
    running = (String) testCase.productElement(0);
    return ANSWERS.putIfAbsent(running, List.of()) == null;
  }

  public static synchronized void record(scala.collection.Seq<?> outputs) {
    ANSWERS.put(running, Scala.toJava(outputs).stream().map(Object::toString).toList());
  }

  static final class OnFile {
    @Advice.OnMethodEnter(skipOn = Advice.OnDefaultValue.class)
    static boolean enter(@Advice.Argument(1) Object testCase) {
      return start((Product) testCase);
    }
  }

  static final class OnAnswers {
    @Advice.OnMethodEnter
    static void enter(@Advice.Argument(1) scala.collection.Seq<?> outputs) {
      record(outputs);
    }
  }
}
