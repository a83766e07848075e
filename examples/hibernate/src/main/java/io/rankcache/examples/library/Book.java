package io.rankcache.examples.library;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** A row that is cached in the region {@code books}. */
@Entity
@Cache(region = "books", usage = CacheConcurrencyStrategy.READ_WRITE)
public class Book {
  @Id long id;
  String title = "";
}
