package dev.larder.spark.internal.startup;

import dev.larder.spark.internal.ui.HistoryPlugin;
import org.apache.spark.SparkConf;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.status.AppHistoryServerPlugin;
import org.apache.spark.status.ElementTrackingStore;
import org.apache.spark.ui.SparkUI;
import scala.collection.immutable.List;
import scala.collection.immutable.Nil$;

/**
 * What the History Server finds in this jar. It calls every such class on its class path, so one
 * that is built for another Spark must be callable, and do nothing.
 */
public final class HistoryEntry
    implements AppHistoryServerPlugin, ListenerSource.OnScala212, ListenerSource.OnScala213 {
  @Override
  @SuppressWarnings("unchecked") // The empty list is a list of anything.
  public List<SparkListener> createListeners(SparkConf conf, ElementTrackingStore store) {
    return SparkCompatibility.fits()
        ? new HistoryPlugin().createListeners(conf, store)
        : (List<SparkListener>) (List<?>) Nil$.MODULE$;
  }

  @Override
  public void setupUI(SparkUI ui) {
    if (SparkCompatibility.fits()) {
      new HistoryPlugin().setupUI(ui);
    }
  }
}
