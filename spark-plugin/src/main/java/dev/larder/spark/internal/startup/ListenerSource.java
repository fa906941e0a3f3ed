package dev.larder.spark.internal.startup;

import org.apache.spark.SparkConf;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.status.ElementTrackingStore;

/**
 * The History Server's call for listeners, whose result is another class in each version of Scala.
 * The compiler gives a class that implements both interfaces a method of each signature.
 */
final class ListenerSource {
  private ListenerSource() {}

  interface OnScala212 {
    scala.collection.Seq<SparkListener> createListeners(SparkConf conf, ElementTrackingStore store);
  }

  interface OnScala213 {
    scala.collection.immutable.Seq<SparkListener> createListeners(
        SparkConf conf, ElementTrackingStore store);
  }
}
