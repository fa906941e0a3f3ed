package dev.larder.spark.internal.shim;

import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.internal.SessionState;
import org.objenesis.ObjenesisStd;
import scala.reflect.ClassTag;

/**
 * Lets a file format build its reader away from the driver. A format asks its session for two
 * things, the SQL settings and a broadcast of the Hadoop configuration. This session has the
 * settings that it is given and nothing else, and its broadcasts just hold their value. The real
 * constructors would start an application, so the objects are allocated without them.
 */
public final class DetachedSession {
  private static final ObjenesisStd ALLOCATOR = new ObjenesisStd();

  private DetachedSession() {}

  public static SparkSession with(SQLConf conf) {
    BareSession session = (BareSession) allocate(BareSession.class);
    session.context = (SparkContext) allocate(LocalContext.class);
    session.state = (SessionState) allocate(SessionState.class);
    try {
      Fields.find(session.state, "conf").set(session.state, conf);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this Spark's session is not as Larder expects", e);
    }
    return session;
  }

  /** Settings that a session has already checked. */
  public static SQLConf conf(Map<String, String> settings) {
    SQLConf conf = new SQLConf();
    conf.settings().putAll(settings);
    return conf;
  }

  /** A broadcast that only holds its value, and stays in this process. */
  public static <T> Broadcast<T> held(T value, ClassTag<T> type) {
    return new LocalBroadcast<>(value, type);
  }

  private static Object allocate(Class<?> type) {
    return ALLOCATOR.newInstance(type);
  }

  private static final class LocalContext extends SparkContext {
    @Override
    public <T> Broadcast<T> broadcast(T value, ClassTag<T> type) {
      return held(value, type);
    }
  }

  @SuppressWarnings("serial") // The reader that holds it stays in the process that built it.
  private static final class LocalBroadcast<T> extends Broadcast<T> {
    private final T held;

    LocalBroadcast(T value, ClassTag<T> type) {
      super(-1, type);
      held = value;
    }

    @Override
    public T getValue() {
      return held;
    }

    @Override
    public void doUnpersist(boolean blocking) {}

    @Override
    public void doDestroy(boolean blocking) {}
  }
}
