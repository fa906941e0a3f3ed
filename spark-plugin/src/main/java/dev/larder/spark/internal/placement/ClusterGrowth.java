package dev.larder.spark.internal.placement;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.apache.spark.SparkConf;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorAdded;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.scheduler.SparkListenerStageCompleted;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import org.apache.spark.scheduler.TaskInfo;

/**
 * Tells whether dynamic allocation may still bring the application more executors. Its maximum is
 * often unlimited while a queue's capacity is not, so an application whose tasks have waited long
 * without getting one counts as full grown, until an executor comes or goes.
 */
public final class ClusterGrowth extends SparkListener {
  /** Several times what YARN takes to start an executor for which it has room. */
  static final Duration PATIENCE = Duration.ofSeconds(30);

  private final LongSupplier nanoClock;
  private final int maxExecutors;

  /** When each running stage began. It is bounded, as Spark may drop the event of a stage's end. */
  private final Cache<Integer, Long> stageStarts =
      CacheBuilder.newBuilder().maximumSize(4096).build();

  private volatile long lastChange;
  private volatile boolean isStalled;

  public ClusterGrowth(SparkConf conf, LongSupplier nanoClock) {
    this.nanoClock = nanoClock;
    lastChange = nanoClock.getAsLong();
    maxExecutors =
        conf.getBoolean("spark.dynamicAllocation.enabled", false)
            ? conf.getInt("spark.dynamicAllocation.maxExecutors", Integer.MAX_VALUE)
            : 0;
  }

  /** Whether an application that has this many executors may get more. */
  public boolean isPossible(int executors) {
    return executors < maxExecutors && !isStalled;
  }

  @Override
  public void onExecutorAdded(SparkListenerExecutorAdded event) {
    changed();
  }

  @Override
  public void onExecutorRemoved(SparkListenerExecutorRemoved event) {
    changed();
  }

  private void changed() {
    lastChange = nanoClock.getAsLong();
    isStalled = false;
  }

  @Override
  public void onStageSubmitted(SparkListenerStageSubmitted event) {
    stageStarts.put(event.stageInfo().stageId(), nanoClock.getAsLong());
  }

  @Override
  public void onStageCompleted(SparkListenerStageCompleted event) {
    stageStarts.invalidate(event.stageInfo().stageId());
  }

  @Override
  public void onTaskStart(SparkListenerTaskStart event) {
    Long stageStart = stageStarts.getIfPresent(event.stageId());
    TaskInfo task = event.taskInfo();
    long now = nanoClock.getAsLong();
    // Only a first attempt has been waiting since its stage began.
    if (stageStart != null
        && task.attemptNumber() == 0
        && Math.min(now - stageStart, now - lastChange) > PATIENCE.toNanos()) {
      isStalled = true;
    }
  }
}
