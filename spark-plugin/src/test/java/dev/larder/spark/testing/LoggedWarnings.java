package dev.larder.spark.testing;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.Property;

/** Collects the warnings and errors that anything in the process logs. */
public final class LoggedWarnings {
  private LoggedWarnings() {}

  public static List<String> during(Runnable work) {
    List<String> lines = new CopyOnWriteArrayList<>();
    AbstractAppender collector =
        new AbstractAppender("warnings", null, null, true, Property.EMPTY_ARRAY) {
          @Override
          public void append(LogEvent event) {
            if (event.getLevel().isMoreSpecificThan(Level.WARN)) {
              lines.add(event.getMessage().getFormattedMessage());
            }
          }
        };
    collector.start();
    Logger root = (Logger) LogManager.getRootLogger();
    root.addAppender(collector);
    try {
      work.run();
    } finally {
      root.removeAppender(collector);
    }
    return lines;
  }
}
