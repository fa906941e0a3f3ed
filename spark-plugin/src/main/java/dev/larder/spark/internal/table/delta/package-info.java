/**
 * What Delta Lake adds to a V1 scan of Parquet files: other names for the columns, and a column
 * that marks deleted rows. Delta's classes are called by name, since Delta is optional. Internal:
 * may change in any release.
 */
@NullMarked
package dev.larder.spark.internal.table.delta;

import org.jspecify.annotations.NullMarked;
