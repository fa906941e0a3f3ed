package org.apache.spark.sql;

import dev.larder.spark.internal.startup.LinePlugin;
import org.jspecify.annotations.NullMarked;
import scala.runtime.AbstractFunction1;
import scala.runtime.BoxedUnit;

/**
 * Turns Larder on under the name that OAP's users have in {@code spark.sql.extensions}, with or
 * without {@code spark.plugins}.
 */
@NullMarked
public final class OapExtensions extends AbstractFunction1<SparkSessionExtensions, BoxedUnit> {
  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    LinePlugin.choose().extend(extensions);
    return BoxedUnit.UNIT;
  }
}
