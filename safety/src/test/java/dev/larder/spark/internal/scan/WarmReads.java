package dev.larder.spark.internal.scan;

import dev.larder.spark.LarderPlugin;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.table.v1.V1ScanFunction;
import dev.larder.spark.testing.Hooks;
import java.io.Closeable;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import net.bytebuddy.asm.Advice;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.execution.datasources.PartitionedFile;

/**
 * Reads each split once in advance, so that the read whose rows a test checks is a hit. Counts
 * scans.
 */
public final class WarmReads {
  public static final Set<String> SCANS = ConcurrentHashMap.newKeySet();
  public static final Set<String> SERVED = ConcurrentHashMap.newKeySet();

  private static final ThreadLocal<Boolean> IN_ADVANCE = ThreadLocal.withInitial(() -> false);
  private static volatile boolean warms;

  private WarmReads() {}

  public static void install(boolean warm) {
    warms = warm;
    Hooks.install(OnSplit.class, V1ScanFunction.class.getName(), "apply");
    Hooks.install(OnFibers.class, FiberGroupReader.class.getName(), "<init>");
  }

  public static void beforeSplit(
      V1ScanFunction reader, ScanMetrics metrics, PartitionedFile split) {
    SCANS.add(nameOf(metrics));
    if (!warms || IN_ADVANCE.get()) {
      return;
    }
    IN_ADVANCE.set(true);
    try {
      // A file that was written a moment ago is not cached.
      Thread.sleep(
          Math.min(30, Math.max(0, split.modificationTime() + 30 - System.currentTimeMillis())));
      scala.collection.Iterator<?> items = reader.apply(split);
      try (Closeable toClose = items instanceof Closeable it ? it : () -> {}) {
        while (items.hasNext()) {
          items.next();
        }
      }
      LarderPlugin.awaitFills(10_000);
    } catch (Exception expected) {
      // The real read meets the same error.
    } finally {
      IN_ADVANCE.set(false);
    }
  }

  public static void beforeFibers(SplitContext context, InlineFill fill) {
    if (fill == null && !IN_ADVANCE.get()) {
      SERVED.add(nameOf(context.metrics()));
    }
  }

  private static String nameOf(ScanMetrics metrics) {
    return SparkEnv.get().conf().getAppId() + "/" + metrics.byKey().get(ScanMetrics.HITS).id();
  }

  static final class OnSplit {
    @Advice.OnMethodEnter
    static void enter(
        @Advice.This V1ScanFunction reader,
        @Advice.FieldValue("metrics") ScanMetrics metrics,
        @Advice.Argument(0) PartitionedFile split) {
      beforeSplit(reader, metrics, split);
    }
  }

  static final class OnFibers {
    @Advice.OnMethodEnter
    static void enter(
        @Advice.Argument(0) SplitContext context, @Advice.Argument(2) InlineFill fill) {
      beforeFibers(context, fill);
    }
  }
}
