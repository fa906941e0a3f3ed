package dev.larder.spark.internal.fill;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.junit.Test;

/** How much of the time a background fill works. */
public class FillPacerTest {
  private static final long BLOCK_NANOS = TimeUnit.MICROSECONDS.toNanos(500);

  private long now;

  @Test
  public void anIdleMachineNeverPausesTheFill() {
    assertEquals(1, shareOfWork(() -> false, () -> false), 0);
  }

  @Test
  public void aBusyMachineLeavesTheFillAFewPercent() {
    double share = shareOfWork(() -> true, () -> false);
    assertTrue("" + share, share > 0.02 && share < 0.05);
  }

  @Test
  public void aFillThatSomebodyWaitsForDoesNotGiveWay() {
    assertEquals(1, shareOfWork(() -> true, () -> true), 0);
  }

  @Test
  public void aPauseEndsWithTheLoad() {
    long quietFrom = TimeUnit.MILLISECONDS.toNanos(12);
    FillPacer pacer = new FillPacer(() -> now < quietFrom, () -> now, nanos -> now += nanos);
    now += TimeUnit.MILLISECONDS.toNanos(2);
    pacer.giveWay(() -> false);
    assertEquals(quietFrom, now);
  }

  @Test
  public void theKernelCountsThreadsThatWantAProcessor() throws InterruptedException {
    long processors = FillPacer.onlineProcessors();
    assertTrue(processors >= Runtime.getRuntime().availableProcessors());
    AtomicBoolean done = new AtomicBoolean();
    List<Thread> spinners = new ArrayList<>();
    for (int i = 0; i < processors; i++) {
      spinners.add(
          new Thread(
              () -> {
                while (!done.get()) {
                  Thread.onSpinWait();
                }
              }));
    }
    spinners.forEach(Thread::start);
    long most = 0;
    for (int i = 0; i < 500 && most <= processors; i++) {
      Thread.sleep(10);
      most = FillPacer.runnableThreads();
    }
    done.set(true);
    assertTrue(most + " of " + processors, most > processors);
  }

  private double shareOfWork(BooleanSupplier isBusy, BooleanSupplier isAwaited) {
    FillPacer pacer = new FillPacer(isBusy, () -> now, nanos -> now += nanos);
    int blocks = 1000;
    for (int i = 0; i < blocks; i++) {
      now += BLOCK_NANOS;
      pacer.giveWay(isAwaited);
    }
    return (double) blocks * BLOCK_NANOS / now;
  }
}
