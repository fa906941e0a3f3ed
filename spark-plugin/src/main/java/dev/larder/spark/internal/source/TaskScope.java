package dev.larder.spark.internal.source;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.PrivilegedAction;
import java.util.function.Supplier;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.spark.TaskContext;
import org.apache.spark.TaskContext$;

/**
 * The user and the class loader that Spark's readers take from a task's thread. Work that moves to
 * another thread, or that may outlive its task, carries them along.
 */
public record TaskScope(UserGroupInformation user, ClassLoader loader) {
  public static TaskScope current() {
    try {
      return new TaskScope(
          UserGroupInformation.getCurrentUser(), Thread.currentThread().getContextClassLoader());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Runs work in this scope, outside any task. */
  public void run(Runnable work) {
    Thread thread = Thread.currentThread();
    ClassLoader ownLoader = thread.getContextClassLoader();
    thread.setContextClassLoader(loader);
    try {
      user.doAs(
          (PrivilegedAction<Boolean>)
              () ->
                  outsideTask(
                      () -> {
                        work.run();
                        return true;
                      }));
    } finally {
      thread.setContextClassLoader(ownLoader);
    }
  }

  /** Runs work as if outside any task, so that no task's end closes what it opens. */
  public static <T> T outsideTask(Supplier<T> work) {
    TaskContext task = TaskContext.get();
    TaskContext$.MODULE$.unset();
    try {
      return work.get();
    } finally {
      if (task != null) {
        TaskContext$.MODULE$.setTaskContext(task);
      }
    }
  }
}
