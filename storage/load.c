// Drives a load: opens the files, deals their pieces to threads, and hands the batches to the builder.
//
// Threads take turns to read the next piece, which is quick, and parse it alone. Pieces are cut by content only, so
// neither the graph nor the error depends on the number of threads.
#include "storage/load.h"

#include "storage/builder/builder.h"
#include "storage/formats/folder.h"
#include "storage/formats/format.h"
#include "storage/parallel.h"

#include <pthread.h>

enum { BYTES_WORTH_A_THREAD = 256 << 10 };

typedef struct File {
    Input input;
    const Format *format;
    Opening opening;
} File;

typedef struct Load {
    Arena arena;
    File *files;
    size_t file_count;
    size_t piece_bytes;
    Builder *builder;
    bool only_edges; // which files this pass reads

    pthread_mutex_t lock; // guards the rest, the files' inputs, and the opening of batches
    size_t next_file;
    size_t pieces_taken;
    size_t first_failure; // the number of a piece, or SIZE_MAX
    Error *error;
} Load;

typedef struct Job {
    size_t number;
    const File *file;
    Batch *batch;
    Piece piece;
    Error error;
} Job;

static bool open_file(Load *load, Source source)
{
    load->files = arena_extend(&load->arena, load->files, load->file_count, sizeof *load->files);
    File *file = &load->files[load->file_count++];
    if (!input_open(&file->input, source, load->error)) {
        return false;
    }
    file->format = format_recognise(&file->input, load->error);
    if (!file->format || !file->format->open(&file->input, &load->arena, &file->opening, load->error)) {
        return false;
    }
    input_suspend(&file->input);
    return true;
}

static bool open_source(Load *load, Source source)
{
    if (source.bytes || !is_folder(source.path)) {
        return open_file(load, source);
    }
    const char **paths = NULL;
    size_t count = 0;
    bool opened = folder_list(source.path, &load->arena, &paths, &count, load->error);
    for (size_t at = 0; opened && at < count; at++) {
        opened = open_file(load, (Source){paths[at]});
    }
    return opened;
}

// Every earlier piece has been taken and will be finished, so the earliest failure is always found.
static void note_failure(Load *load, const Job *job)
{
    if (job->number < load->first_failure) {
        load->first_failure = job->number;
        *load->error = job->error;
    }
}

static bool take_job(Load *load, Job *job)
{
    while (load->next_file < load->file_count && load->files[load->next_file].opening.only_edges != load->only_edges) {
        load->next_file++;
    }
    if (load->next_file == load->file_count || load->first_failure != SIZE_MAX) {
        return false;
    }
    File *file = &load->files[load->next_file];
    size_t wanted = load->piece_bytes ? load->piece_bytes : file->format->piece_bytes;
    job->number = load->pieces_taken++;
    job->file = file;
    if (!input_next(&file->input, file->format->find_cut, file->opening.layout, wanted, &job->piece, &job->error)) {
        note_failure(load, job);
        return false;
    }
    if (job->piece.last) {
        input_close(&file->input);
        load->next_file++;
    }
    job->batch = builder_open_batch(load->builder, file->input.source.path, file->format->merges);
    return true;
}

static bool run_job(const Load *load, Job *job)
{
    return piece_check_encoding(&job->piece, &job->error) &&
           job->file->format->read(job->file->opening.layout, &job->piece, job->batch, &job->error) &&
           builder_close_batch(load->builder, job->batch, &job->error);
}

static void read_pieces(void *context, size_t thread)
{
    (void)thread;
    Load *load = context;
    Job job = {0};
    pthread_mutex_lock(&load->lock);
    while (take_job(load, &job)) {
        pthread_mutex_unlock(&load->lock);
        bool done = run_job(load, &job);
        pthread_mutex_lock(&load->lock);
        if (!done) {
            note_failure(load, &job);
        }
    }
    pthread_mutex_unlock(&load->lock);
    buffer_release(&job.piece.text);
}

static bool read_files(Load *load, bool only_edges, unsigned threads)
{
    uint64_t useful = 1;
    for (const File *file = load->files; file < load->files + load->file_count; file++) {
        if (file->opening.only_edges == only_edges) {
            uint64_t share = load->piece_bytes ? load->piece_bytes : BYTES_WORTH_A_THREAD;
            useful += file->input.seekable ? file->input.size / share : threads;
        }
    }
    load->only_edges = only_edges;
    load->next_file = 0;
    parallel_run(threads, useful < threads ? useful : threads, read_pieces, load);
    return load->first_failure == SIZE_MAX;
}

Graph *graph_load_in_pieces(const Source *sources, size_t count, unsigned threads, size_t piece_bytes, Error *error)
{
    threads = threads ? threads : 1;
    Load load = {.piece_bytes = piece_bytes,
                 .builder = builder_new(threads),
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .first_failure = SIZE_MAX,
                 .error = error};
    bool read = true;
    for (size_t at = 0; read && at < count; at++) {
        read = open_source(&load, sources[at]);
    }
    read = read && read_files(&load, false, threads) && builder_settle_vertices(load.builder, error) &&
           read_files(&load, true, threads);
    Graph *graph = read ? builder_finish(load.builder, error) : NULL;
    for (size_t at = 0; at < load.file_count; at++) {
        input_close(&load.files[at].input);
    }
    builder_free(load.builder);
    arena_release(&load.arena);
    pthread_mutex_destroy(&load.lock);
    return graph;
}

Graph *graph_load(const Source *sources, size_t count, unsigned threads, Error *error)
{
    return graph_load_in_pieces(sources, count, threads, 0, error);
}
