package io.rankcache.spark;

import java.io.Serializable;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/** Values that stay on the executors' disks once computed. Spark computes lost ones again. */
final class Stored<T extends Serializable> implements AutoCloseable {
  private final JavaRDD<byte[]> sealed;
  private final JavaRDD<T> values;

  Stored(JavaRDD<T> source, Class<T> type) {
    sealed = source.map(Wire::seal).persist(StorageLevel.DISK_ONLY());
    values = sealed.map(bytes -> Wire.open(bytes, type));
  }

  JavaRDD<T> values() {
    return values;
  }

  /** Frees the disks. What depends on the values can still be computed from their source. */
  @Override
  public void close() {
    if (sealed.getStorageLevel().useDisk() && !sealed.context().isStopped()) {
      sealed.unpersist(false);
    }
  }
}
