package dev.larder.spark.internal.driver;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.executor.LarderExecutor;
import dev.larder.spark.internal.index.catalog.KnownIndexes;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.placement.Affinity;
import dev.larder.spark.internal.placement.BlockHosts;
import dev.larder.spark.internal.placement.ClusterGrowth;
import dev.larder.spark.internal.placement.ExecutorLocation;
import dev.larder.spark.internal.placement.ExecutorTracker;
import dev.larder.spark.internal.placement.LiveExecutor;
import dev.larder.spark.internal.rpc.Endpoints;
import dev.larder.spark.internal.rpc.Message;
import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import dev.larder.spark.internal.stock.ConfSnapshot;
import dev.larder.spark.internal.ui.ExecutorFigures;
import dev.larder.spark.internal.ui.FigureLog;
import dev.larder.spark.internal.ui.LarderTab;
import dev.larder.spark.internal.ui.UsageListener;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerEvent;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;

/** What the driver keeps for an application: its executors, its indexes and its recent scans. */
public final class LarderDriver {
  /** Larder's listeners have a queue and a thread of their own, so that they delay no others. */
  private static final String LISTENER_QUEUE = "larder";

  private final SparkContext context;
  private final NodeRequests nodes;
  private final ExecutorTracker executors;
  private final PendingFills pendingFills = new PendingFills();
  private final KnownIndexes indexes = new KnownIndexes();
  private final Set<String> indexNames =
      Collections.newSetFromMap(
          CacheBuilder.newBuilder().maximumSize(1024).<String, Boolean>build().asMap());
  private final JoinVerdicts joinVerdicts = new JoinVerdicts();
  private final ExecutorFigures figures = new ExecutorFigures();
  private final ExecutorReports reports = new ExecutorReports(figures);
  private final UsageListener usage = new UsageListener(figures);
  private final FigureLog figureLog;
  private final ClusterGrowth growth;
  private final BlockHosts blocks;
  private final SettingWarnings warnings;
  private final ConnectSessions connect;
  private final Cache<ConfSnapshot.Settings, ConfSnapshot> snapshots =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(32).build();
  private final Cache<Digest, ScanMetrics> lastScans =
      CacheBuilder.newBuilder().maximumSize(1024).build();

  /**
   * Starts Larder in an application.
   *
   * @throws IllegalArgumentException naming the settings whose values cannot be used
   */
  public LarderDriver(SparkContext context) {
    this.context = context;
    SparkConf conf = context.conf();
    Map<String, String> settings = new HashMap<>();
    Stream.of(conf.getAll()).forEach(setting -> settings.put(setting._1(), setting._2()));
    // A mistake shows here, once, rather than in every executor's log.
    SettingsReview review = SettingsReview.of(settings);
    if (!review.errors().isEmpty()) {
      throw new IllegalArgumentException(String.join("\n", review.errors()));
    }
    warnings = new SettingWarnings(settings);
    warnings.review(settings);
    SessionSettings.register(SettingsReview.declared());
    SparkSettings.SPARK_DEFAULTS.forEach(conf::setIfMissing);
    executors = new ExecutorTracker(System::nanoTime, conf.getInt("spark.task.cpus", 1));
    nodes = new NodeRequests(context);
    connect = new ConnectSessions(context);
    growth = new ClusterGrowth(conf, System::nanoTime);
    blocks = new BlockHosts(context::hadoopConfiguration);
    figureLog = new FigureLog(context, figures);
    List.of(nodes, reports, usage, growth).forEach(this::listen);
    if (context.ui().isDefined()) {
      LarderTab.attach(context.ui().get(), this::tab);
    }
    Endpoints.listen(context.env(), Endpoints.DRIVER, this::receive);
    figureLog.start();
  }

  /** Adds one of Larder's listeners to the application. */
  public void listen(SparkListener listener) {
    context.listenerBus().addToQueue(listener, LISTENER_QUEUE);
  }

  public SparkContext context() {
    return context;
  }

  public NodeRequests nodes() {
    return nodes;
  }

  public UsageListener usage() {
    return usage;
  }

  /** The application's executors. There are none in local mode. */
  public ExecutorTracker executors() {
    return executors;
  }

  /** The affinity for a scan that a session is about to run. */
  public Affinity affinity(SQLConf conf) {
    List<LiveExecutor> live = executors.liveExecutors();
    return new Affinity(live, conf.filesOpenCostInBytes(), blocks, growth.isPossible(live.size()));
  }

  public SettingWarnings warnings() {
    return warnings;
  }

  public ConnectSessions connect() {
    return connect;
  }

  /** Whether Larder may take part in the query that this thread plans with these settings. */
  public boolean serves(SQLConf conf) {
    return SessionSettings.of(conf).get(SparkSettings.ENABLED) && connect.obstacle() == null;
  }

  public KnownIndexes indexes() {
    return indexes;
  }

  /** The folded names of the indexes that this application's statements have built or shown. */
  public Set<String> indexNames() {
    return indexNames;
  }

  public JoinVerdicts joinVerdicts() {
    return joinVerdicts;
  }

  /** Posts an event for Larder's tab, and for the event log if there is one. */
  public void post(SparkListenerEvent event) {
    context.listenerBus().post(event);
  }

  /** The settings of a relation's session as they are now. */
  public ConfSnapshot snapshot(HadoopFsRelation relation) {
    ConfSnapshot.Settings settings = ConfSnapshot.Settings.of(relation);
    ConfSnapshot snapshot = snapshots.getIfPresent(settings);
    if (snapshot == null) {
      warnings.review(settings.session());
      snapshot = new ConfSnapshot(settings, context);
      snapshots.put(settings, snapshot);
    }
    return snapshot;
  }

  /**
   * Records a scan that is about to run, and returns whether it is likely to be warm: whether the
   * last scan of these columns was all hits, or if there was none, the last scan of the table.
   */
  public boolean recordScan(Digest table, List<String> columnKeys, ScanMetrics metrics) {
    Digest columns = Digest.of(List.of(table.toString(), Digest.of(columnKeys).toString()));
    ScanMetrics ofColumns = lastScans.asMap().put(columns, metrics);
    ScanMetrics ofTable = lastScans.asMap().put(table, metrics);
    ScanMetrics last = ofColumns == null ? ofTable : ofColumns;
    return last != null && last.isAllHits();
  }

  /** Waits for the executors' background fills, within the configured time. */
  public void awaitFills() {
    pendingFills.awaitIdle(LarderExecutor.lastFillsMillis(SessionSettings.of(context.conf())));
  }

  /**
   * Completes the event log, from a thread that {@link FigureLog#finish} allows.
   *
   * @param executorsReport whether stopping executors send their last figures, as they do if Spark
   *     runs the plugin on them
   */
  public void stop(boolean executorsReport) {
    if (executorsReport && context.isEventLogEnabled()) {
      reports.awaitLast();
    }
    figureLog.finish();
  }

  private JsonNode tab() {
    ObjectNode json = usage.toJson();
    warnings.all().forEach(json.putArray("warnings")::add);
    return json;
  }

  private @Nullable Object receive(Message message) {
    if (message instanceof Message.Hello hello) {
      nodes.register(hello);
      reports.expect(hello.executor());
      return true;
    } else if (message instanceof Message.Located at) {
      executors.locate(at.executor(), new ExecutorLocation(at.cache(), at.numaNode()));
    } else if (message instanceof Message.Counters counters) {
      return reports.take(counters);
    } else if (message instanceof Message.FillsPending fills) {
      pendingFills.update(fills);
    } else {
      throw new IllegalArgumentException("Larder's driver does not take the message " + message);
    }
    return null;
  }
}
