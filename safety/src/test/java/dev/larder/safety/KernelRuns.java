package dev.larder.safety;

import dev.larder.spark.internal.metrics.ComputeMetrics;
import dev.larder.spark.testing.Hooks;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import net.bytebuddy.asm.Advice;

/** Counts the {@code LarderComputeExec} nodes whose kernels took rows, by their SQL metrics. */
public final class KernelRuns {
  public static final Queue<ComputeMetrics> NODES = new ConcurrentLinkedQueue<>();

  private KernelRuns() {}

  static void install() {
    Hooks.install(OnMetrics.class, ComputeMetrics.class.getName(), "create");
  }

  static long count() {
    return NODES.stream()
        .filter(
            node ->
                node.get(ComputeMetrics.ROWS).value() > 0
                    || node.get(ComputeMetrics.SUMMARY_ROWS).value() > 0)
        .count();
  }

  static final class OnMetrics {
    @Advice.OnMethodExit
    static void exit(@Advice.Return ComputeMetrics metrics) {
      NODES.add(metrics);
    }
  }
}
