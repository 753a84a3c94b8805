//! Bytes that can be read more than once: a file, standard input or memory, packed or not. Or else a frame.

use crate::base::limits;
use crate::feedback::{Control, Error, Result, lock};
use crate::settings::{Frame, Origin, Step};
use bytes::Bytes;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

/// The most that is kept in memory of a stream or a snapshot.
pub const MEMORY_BYTES: u64 = 32 << 20;
const STANDARD_INPUT: &str = "standard input";

#[derive(Clone, Debug)]
enum Content {
    File {
        path: PathBuf,
        modified: Option<SystemTime>,
    },
    Memory(Bytes),
    /// A file with no name, which is gone however the program ends.
    Spooled(Arc<Mutex<File>>),
    /// It has cells, and no bytes.
    Frame(Frame),
}

#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    content: Content,
    size: u64,
    /// A stream gives its bytes once, so opening its origin again would find nothing.
    is_stream: bool,
    /// A folder or a pattern gave it.
    pub is_one_of_many: bool,
}

pub fn io_error(error: io::Error) -> Error {
    Error::data(match error.kind() {
        io::ErrorKind::NotFound => "no such file; check the path".to_owned(),
        io::ErrorKind::UnexpectedEof => "the file ends too early; it may be a download that was cut short".to_owned(),
        _ => format!("cannot be read: {error}"),
    })
}

impl Source {
    pub fn open(origin: &Origin) -> Result<Self> {
        match origin {
            Origin::Memory { name, bytes } => Ok(Self::memory(name, bytes.clone())),
            Origin::Frame(frame) => {
                Ok(Self { content: Content::Frame(frame.clone()), ..Self::memory(&frame.name, Bytes::new()) })
            }
            _ if origin.is_stdin() => {
                Self::spool(STANDARD_INPUT, io::stdin().lock()).map_err(|error| io_error(error).in_file(STANDARD_INPUT))
            }
            Origin::Path(path) => {
                let name = path.display().to_string();
                Self::file(&name, path).map_err(|error| error.in_file(&name))
            }
        }
    }

    /// A copy of a file that is still being written, without a last line that has no end yet; and whether it had one.
    pub fn so_far(origin: &Origin) -> Result<(Self, bool)> {
        let whole = Self::open(origin)?;
        let Content::File { path, .. } = &whole.content else { return Ok((whole, false)) };
        let copy = || {
            let mut file = File::open(path)?;
            let size = file.metadata()?.len();
            let end = super::growing::settled_length(&mut file, size)?;
            file.rewind()?;
            Ok((Self { is_stream: false, ..Self::spool(&whole.name, file.take(end))? }, end < size))
        };
        copy().map_err(|error| io_error(error).in_file(&whole.name))
    }

    /// Whether this is what a stream at that origin gave, which cannot be had again.
    pub fn is_stream_from(&self, origin: &Origin) -> bool {
        let is_named_so = matches!(origin, Origin::Path(path) if path.display().to_string() == self.name);
        self.is_stream && (is_named_so || (origin.is_stdin() && self.name == STANDARD_INPUT))
    }

    pub fn as_frame(&self) -> Option<&Frame> {
        if let Content::Frame(frame) = &self.content { Some(frame) } else { None }
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn memory(name: &str, bytes: Bytes) -> Self {
        Self {
            name: name.to_owned(),
            size: bytes.len() as u64,
            content: Content::Memory(bytes),
            is_stream: false,
            is_one_of_many: false,
        }
    }

    fn file(name: &str, path: &Path) -> Result<Self> {
        let metadata = std::fs::metadata(path).map_err(io_error)?;
        if metadata.is_dir() {
            return Err(Error::data("this is a folder; name a file inside it"));
        }
        if !metadata.is_file() {
            return File::open(path).and_then(|pipe| Self::spool(name, pipe)).map_err(io_error);
        }
        let content = Content::File { path: path.to_owned(), modified: metadata.modified().ok() };
        Ok(Self { name: name.to_owned(), content, size: metadata.len(), is_stream: false, is_one_of_many: false })
    }

    fn spool(name: &str, stream: impl Read) -> io::Result<Self> {
        let mut stream = Capped::new(stream, u64::MAX);
        let mut head = Vec::new();
        stream.by_ref().take(MEMORY_BYTES).read_to_end(&mut head)?;
        if (head.len() as u64) < MEMORY_BYTES {
            return Ok(Self { is_stream: true, ..Self::memory(name, head.into()) });
        }
        let mut file = tempfile::tempfile()?;
        file.write_all(&head)?;
        let size = MEMORY_BYTES + io::copy(&mut stream, &mut file)?;
        Ok(Self {
            name: name.to_owned(),
            content: Content::Spooled(Arc::new(Mutex::new(file))),
            size,
            is_stream: true,
            is_one_of_many: false,
        })
    }

    /// A small file copied into memory, so that later passes see it as it was.
    pub fn snapshot(self) -> Result<Self> {
        if self.size > MEMORY_BYTES || !matches!(self.content, Content::File { .. }) {
            return Ok(self);
        }
        let mut bytes = Vec::new();
        let read = self.packed().and_then(|mut file| file.read_to_end(&mut bytes).map_err(io_error));
        read.map_err(|error| error.in_file(&self.name))?;
        Ok(Self { content: Content::Memory(bytes.into()), ..self })
    }

    /// The named file, if that is where the bytes are.
    pub fn on_disk(&self) -> Result<Option<File>> {
        match &self.content {
            Content::Memory(_) | Content::Spooled(_) | Content::Frame(_) => Ok(None),
            Content::File { path, modified } => self.open_unchanged(path, *modified).map(Some),
        }
    }

    fn open_unchanged(&self, path: &Path, modified: Option<SystemTime>) -> Result<File> {
        let file = File::open(path).map_err(io_error)?;
        let now = file.metadata().map_err(io_error)?;
        if now.len() != self.size || now.modified().ok() != modified {
            return Err(Error::data("the file changed while it was in use").advise("to read it anew,", Step::Reload));
        }
        Ok(file)
    }

    fn packed(&self) -> Result<Box<dyn Read + Send>> {
        Ok(match &self.content {
            Content::File { path, modified } => Box::new(self.open_unchanged(path, *modified)?),
            Content::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
            Content::Spooled(file) => Box::new(Shared { file: file.clone(), offset: 0 }),
            Content::Frame(_) => Box::new(io::empty()),
        })
    }

    pub fn is_gzip(&self) -> Result<bool> {
        Ok(read_head(self.packed()?, 2)? == [0x1f, 0x8b])
    }

    /// The unpacked bytes from the start, and how far through them the reader is.
    pub fn read(&self) -> Result<(Box<dyn Read + Send>, Odometer)> {
        let odometer = Odometer { read: Arc::default(), size: self.size };
        let packed = Metered { inner: self.packed()?, read: odometer.read.clone() };
        if self.is_gzip()? {
            return Ok((
                Box::new(Capped::new(
                    super::gzip::Unpacked::new(packed),
                    limits::GZIP_FREE_BYTES.max(self.size.saturating_mul(limits::GZIP_RATIO)),
                )),
                odometer,
            ));
        }
        Ok((Box::new(packed), odometer))
    }

    pub fn head(&self, length: usize) -> Result<Vec<u8>> {
        read_head(self.read()?.0, length)
    }

    /// All the unpacked bytes, for the formats that cannot be streamed.
    pub fn whole(&self, limit: usize) -> Result<Vec<u8>> {
        let bytes = self.head(limit + 1)?;
        if bytes.len() > limit {
            return Err(too_large_to_hold(limit));
        }
        Ok(bytes)
    }
}

pub fn too_large_to_hold(limit: usize) -> Error {
    Error::data(format!(
        "it unpacks to more than {} MiB, the limit for this kind of file; export the columns in use as CSV",
        limit >> 20
    ))
}

fn read_head(reader: impl Read, length: usize) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(length as u64).read_to_end(&mut head).map_err(io_error)?;
    Ok(head)
}

/// How much of a source has been read.
pub struct Odometer {
    read: Arc<AtomicU64>,
    size: u64,
}

impl Odometer {
    pub fn report(&self, control: &Control) -> Result<()> {
        control.advance(self.read.load(Ordering::Relaxed) as usize, self.size as usize)
    }
}

/// Reads a file that other readers have open too, from a place of its own.
struct Shared {
    file: Arc<Mutex<File>>,
    offset: u64,
}

impl Read for Shared {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = lock(&self.file);
        file.seek(SeekFrom::Start(self.offset))?;
        file.read(buffer).inspect(|count| self.offset += *count as u64)
    }
}

struct Metered {
    inner: Box<dyn Read + Send>,
    read: Arc<AtomicU64>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.read.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

/// Fails past a limit, where `Read::take` would end in silence.
struct Capped<R> {
    inner: io::Take<R>,
    limit: u64,
}

impl<R: Read> Capped<R> {
    fn new(inner: R, limit: u64) -> Self {
        let limit = limit.min(limits::STREAM_BYTES);
        Self { inner: inner.take(limit), limit }
    }
}

impl<R: Read> Read for Capped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.inner.limit() == 0 {
            return Err(io::Error::other(format!(
                "it unpacks to more than {} MiB, the limit for this stream; save it unpacked and name that file",
                self.limit >> 20
            )));
        }
        self.inner.read(buffer)
    }
}
