package dev.larder.spark.internal.executor;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.concurrent.PeriodicTask;
import dev.larder.internal.host.Defaults;
import dev.larder.internal.host.NodeCaches;
import dev.larder.internal.settings.SettingValues;
import dev.larder.spark.internal.fill.FillManager;
import dev.larder.spark.internal.metrics.CountingCache;
import dev.larder.spark.internal.oap.OapLayout;
import dev.larder.spark.internal.placement.NumaBinding;
import dev.larder.spark.internal.rpc.DriverLink;
import dev.larder.spark.internal.rpc.Message;
import dev.larder.spark.internal.scan.ScanServices;
import dev.larder.spark.internal.settings.ConfiguredLayout;
import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import dev.larder.spark.internal.source.Spool;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.spark.SparkEnv;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An executor's connection to its node's cache, its background fills, and what its tasks share. */
public final class LarderExecutor {
  private static final Logger LOG = LoggerFactory.getLogger(LarderExecutor.class);

  /** How much local disk may hold remote files' bytes until their fills have run. */
  private static final long SPOOL_BYTES = 2L << 30;

  private static final long MOST_MILLIS_IN_A_HOOK = 5000;

  @GuardedBy("LarderExecutor.class")
  private static @Nullable LarderExecutor running;

  private final SparkEnv env;
  private final SettingValues settings;
  private final CountingCache cache;
  private final DriverLink driver;
  private final FillManager fills;
  private final ScanServices scans;
  private final Spool.Area spools;
  private final ExecutorAgent agent;

  private LarderExecutor(SparkEnv env) {
    this.env = env;
    settings = SessionSettings.of(env.conf());
    boolean endsWithApplication = settings.get(SparkSettings.LIFETIME).equals("application");
    cache =
        new CountingCache(
            NodeCaches.connect(
                System.getenv(NodeCaches.SERVICE_ENV),
                serviceDir(settings),
                new ConfiguredLayout(OapLayout.of(settings), settings),
                endsWithApplication ? env.conf().get("spark.app.id", "") : null));
    driver = new DriverLink(env);
    fills = new FillManager(cache, this::reportFills);
    scans = new ScanServices(cache, fills);
    File local = env.blockManager().diskBlockManager().localDirs()[0];
    boolean maySpool =
        !cache.identity().isEmpty() && !new Defaults().isChargedToContainer(local.toPath());
    spools = maySpool ? new Spool.Area(local, SPOOL_BYTES) : Spool.Area.NONE;
    agent = new ExecutorAgent(env, cache, driver, fills::report);
    agent.start();
  }

  /** Returns this process's executor, which connects to the cache on the first call. */
  public static synchronized LarderExecutor get() {
    SparkEnv env = SparkEnv.get();
    if (running == null || running.env != env) {
      running = new LarderExecutor(env);
    }
    return running;
  }

  /** Returns the executor that last connected in this process, without connecting. */
  public static synchronized Optional<LarderExecutor> ifStarted() {
    return Optional.ofNullable(running);
  }

  public NodeCache cache() {
    return cache;
  }

  public ScanServices scans() {
    return scans;
  }

  public Spool.Area spools() {
    return spools;
  }

  /** One of the {@link CountingCache#COUNTS}, or 0 if this executor's application has ended. */
  public long count(String name) {
    return env == SparkEnv.get() ? cache.count(name) : 0;
  }

  /**
   * Tells the driver which cache and which NUMA node this executor has, for the placing of tasks.
   */
  public void reportLocation() {
    driver.tell(
        new Message.Located(
            env.executorId(), cache.identity(), NumaBinding.nodeOf(System.getenv())));
  }

  /** Waits until the driver can send this executor requests, for at most two minutes. */
  public boolean awaitRegistration() throws InterruptedException, TimeoutException {
    if (!agent.awaitRegistration(Duration.ofMinutes(2))) {
      throw new TimeoutException("Larder's driver has not answered executor " + env.executorId());
    }
    return true;
  }

  /** Works on the pending fills for at most a time, and returns whether none is left. */
  public boolean awaitFills(long timeoutMillis) {
    return fills.drain(timeoutMillis);
  }

  /**
   * Finishes the pending fills, within the configured time, and disconnects. Tasks that are still
   * running see a cache that misses.
   */
  public void stop() {
    if (!fills.drain(0)) {
      PeriodicTask reminders =
          new PeriodicTask("larder-stop", Message.FillsPending.REMINDER, fills::report);
      reminders.start();
      try {
        if (!fills.finish(lastFillsMillis(settings))) {
          LOG.info("Larder abandons the fills that did not finish in time");
        }
      } finally {
        reminders.stop();
      }
    }
    agent.close();
    fills.close();
    cache.close();
  }

  /**
   * How long a stopping application goes on with its fills. Without {@code spark.stop()}, Spark
   * stops in a shutdown hook, which Hadoop cuts off after 30 s with the event log unfinished.
   */
  public static long lastFillsMillis(SettingValues settings) {
    long wanted = settings.get(SparkSettings.SHUTDOWN_TIMEOUT).toMillis();
    return ShutdownHookManager.get().isShutdownInProgress()
        ? Math.min(wanted, MOST_MILLIS_IN_A_HOOK)
        : wanted;
  }

  /** A launcher whose hosts each have another folder gives it in an environment variable. */
  private static Path serviceDir(SettingValues settings) {
    String ofHost = Objects.toString(System.getenv("LARDER_SERVICE_DIR"), "");
    return ofHost.isEmpty() || settings.isSet(SparkSettings.SERVICE_DIR)
        ? settings.get(SparkSettings.SERVICE_DIR)
        : Path.of(ofHost);
  }

  private void reportFills(boolean isPending) {
    try {
      driver.tellIfConnected(new Message.FillsPending(env.executorId(), isPending));
    } catch (Exception e) {
      LOG.debug("The driver cannot be told of pending fills", e);
    }
  }
}
