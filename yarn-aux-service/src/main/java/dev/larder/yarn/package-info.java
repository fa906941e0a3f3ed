/**
 * Larder's auxiliary service for YARN's NodeManager. It hosts the node's cache, which thus outlives
 * executors and applications. This package alone is compiled for Java 8, so that a NodeManager on
 * that Java can start without the cache.
 */
@NullMarked
package dev.larder.yarn;

import org.jspecify.annotations.NullMarked;
