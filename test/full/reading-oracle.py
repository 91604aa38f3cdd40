"""Reads measurement files independently of the product, and prints their numbers as JSON.

Plain version 1 Touchstone goes through scikit-rf. Everything else is split into words here, with
no checks, and converted by way of the textbook Z-matrix formulas.
"""
import csv, itertools, json, re, sys, warnings
import numpy as np
import skrf

warnings.simplefilter('ignore')


def pairs(values):
    return np.asarray(values, complex).ravel().view(float).tolist()


def polar(form, a, b):
    if form == 'RI':
        return a + 1j * b
    return (10 ** (a / 20) if form.startswith('DB') else a) * np.exp(1j * np.radians(b))


def z_to_s(z, ohms=50):
    one = np.eye(z.shape[1])
    return (z - ohms * one) @ np.linalg.inv(z + ohms * one)


def y_to_s(y, ohms=50):
    return -z_to_s(y, 1 / ohms)


def h_to_z(h):
    one = np.ones(len(h))
    z = np.array([[np.linalg.det(h), h[:, 0, 1]], [-h[:, 1, 0], one]]) / h[:, 1, 1]
    return z.transpose(2, 0, 1)


def sweep(frequency, s, z0=50, travelling=False, **more):
    z0 = np.broadcast_to(np.asarray(z0, complex), s.shape[:2])
    if z0.imag.any() or (z0 != z0[0]).any():
        one = np.eye(s.shape[1])
        z, root = z0[:, :, None] * one, np.sqrt(z0 if travelling else z0.real)[:, :, None] * one
        if travelling:
            impedance = root @ np.linalg.solve(one - s, one + s) @ root
        else:
            impedance = root @ np.linalg.solve(one - s, s @ z + z.conj()) @ np.linalg.inv(root)
        s, z0 = z_to_s(impedance), 50 + 0 * z0
    return dict(frequency=list(map(float, frequency)), s=pairs(s), z0=z0[0].real.tolist(), **more)


def matrices(values, ports, keywords):
    half = keywords.get('matrix format', 'full')
    if half == 'full':
        by_columns = ports == 2 and keywords.get('two-port data order') != '12_21'
        return values.reshape(-1, ports, ports).transpose((0, 2, 1) if by_columns else (0, 1, 2))
    full = np.zeros((len(values), ports, ports), complex)
    rows, columns = (np.tril_indices if half == 'lower' else np.triu_indices)(ports)
    full[:, rows, columns] = full[:, columns, rows] = values
    return full


def touchstone(path, text):
    text = text.lower()
    code = re.sub(r'!.*', '', text.removeprefix('ï»¿'))
    options = re.search(r'#(.*)', code)[1].split()
    choose = lambda words, default: next((word for word in options if word in words), default)
    scale = dict(hz=1, khz=1e3, mhz=1e6, ghz=1e9)[choose(('hz', 'khz', 'mhz', 'ghz'), 'ghz')]
    form, style = choose(tuple('syzhg'), 's'), choose(('ri', 'ma', 'db'), 'ma').upper()
    ohms = complex(options[options.index('r') + 1]) if 'r' in options else 50
    keywords = {name: value.strip() for name, value in re.findall(r'\[(.*?)\](.*)', code)}
    ports = int(keywords.get('number of ports') or re.search(r'(\d+)p$', path.lower())[1])
    reference = re.search(r'\[reference\]([^\[]*)', code)
    z0 = np.array(reference[1].split(), float) if reference else ohms
    lines = [line.split() for line in re.sub(r'\[reference\][^\[]*|[#\[].*', '', code).splitlines()]
    noise = np.array([words for words in lines if ports == 2 and len(words) == 5], float)
    numbers = np.array([word for words in lines if ports != 2 or len(words) != 5 for word in words], float)
    rows = numbers.reshape(-1, 1 + (2 * ports**2 if keywords.get('matrix format', 'full') == 'full' else ports * (ports + 1)))
    m = matrices(polar(style, rows[:, 1::2], rows[:, 2::2]), ports, keywords)
    if form != 's':
        z = dict(z=lambda: m, y=lambda: np.linalg.inv(m), h=lambda: h_to_z(m), g=lambda: h_to_z(np.linalg.inv(m)))[form]()
        m = z_to_s(z, np.ravel(z0)[0] if keywords else 1)
    listed = re.findall(r'! port impedance((?:[-+.\de \t]|\n!(?= +\d))+)', text)
    if listed:
        z0 = np.array([entry.replace('!', '').split() for entry in listed], float).view(complex)
        z0 = z0[:, :: ports + 1] if z0.shape[1] > ports else z0
    elif not keywords and form == 's' and not noise.size and np.isreal(ohms) and text.isascii():
        network = skrf.Network(path)
        return [sweep(network.f, network.s, network.z0)], []
    more = {}
    if noise.size:
        gamma, rn = polar('MA', noise[:, 2], noise[:, 3]), noise[:, 4] * (1 if keywords else ohms.real)
        more['noise'] = [*noise[:, 0] * scale, *noise[:, 1], *pairs(gamma), *rn]
    return [sweep(rows[:, 0] * scale, m, z0, bool(listed), **more)], []


def from_columns(columns, settings):
    """A sweep from complex columns by lower-case name."""
    frequency = columns['freq'].real
    entries = {re.sub(r'[\[\](),]', '', 's11' if name == 's' else name): v for name, v in columns.items()}
    for form, convert in (('s', None), ('y', y_to_s), ('z', z_to_s)):
        names = sorted(name for name in entries if re.fullmatch(form + r'\d\d', name))
        if names:
            break
    ports = round(len(names) ** 0.5)
    matrix = np.stack([entries[name] for name in names], 1).reshape(-1, ports, ports)
    z0 = np.stack([entries.get(f'portz{k + 1}', 50 + 0 * frequency) for k in range(ports)], 1)
    more = dict(settings={**settings, **{k: v[0].real for k, v in columns.items() if k in ('id', 'ig', 'ic', 'ib')}})
    if 'nfmin' in columns:
        more['noise'] = [*frequency, *columns['nfmin'].real, *pairs(columns['sopt']), *columns['rn'].real]
    return sweep(frequency, convert(matrix, 50) if convert else matrix, z0, **more)


def mdif(path, text):
    sweeps = []
    for before, body in re.findall(r'(.*?)^\s*begin[^\n]*(.*?)^\s*end', text.lower(), re.S | re.M):
        settings = {k: float(v) for k, v in re.findall(r'(?:var|#) (\w+)\S* ?= ?(\S+)', before + body)}
        lines = [line.split('!')[0].strip() for line in body.splitlines()]
        names = ' '.join(line[1:] for line in lines if line[:1] == '%').split()
        numbers = np.array(' '.join(line for line in lines if line[:1] not in '%#').split(), float)
        data = iter(numbers.reshape(-1, len(names) + sum('complex' in name for name in names)).T)
        if names[0] == 'f':
            unit, _, form = next(line for line in lines if line[:1] == '#')[1:].upper().split()[:3]
            columns = {'freq': next(data) * {'HZ': 1, 'GHZ': 1e9}[unit]}
            columns.update({'s' + name[1:3]: polar(form, next(data), next(data)) for name in names[1::2]})
        else:
            columns = {name.split('(')[0]: next(data) + (1j * next(data) if 'complex' in name else 0j) for name in names}
        sweeps.append(from_columns(columns, settings))
    return sweeps, []


def citi(path, text):
    text = text.lower()
    lists = [
        np.linspace(*map(float, body.split()[1:3]), int(body.split()[3])) if kind == 'seg' else np.array(body.split(), float)
        for kind, body in re.findall(r'(var|seg)_list_begin(.*?)(?:\w+_list_)?end', text, re.S)
    ]
    names = re.findall(r'^var (\S+)', text, re.M)
    arrays = {}
    for (name, form), body in zip(re.findall(r'^data (\S+) (\S+)', text, re.M), re.findall(r'^begin(.*?)^end', text, re.S | re.M)):
        numbers = np.array(body.replace(',', ' ').split(), float)
        if numbers.size:
            values = numbers + 0j if form == 'mag' else polar(form.upper(), numbers[::2], numbers[1::2])
            arrays[name] = values.reshape(-1, len(lists[-1]))
    return [
        from_columns({'freq': lists[-1], **{name: rows[k] for name, rows in arrays.items()}}, dict(zip(names, setting)))
        for k, setting in enumerate(itertools.product(*lists[:-1]))
    ], []


def mdm(path, text):
    sweeps, table = [], {}
    for body in re.findall(r'begin_db(.*?)end_db', text.lower(), re.S):
        settings = {name: float(value) for name, value in re.findall(r'iccap_var\s+(\S+)\s+(\S+)', body)}
        header, *rows = body.split('#')[1].strip().splitlines()
        columns = dict(zip(header.split(), np.loadtxt(rows, ndmin=2).T))
        if 'freq' in columns:
            columns.update({name[2:]: v + 1j * columns['i' + name[1:]] for name, v in columns.items() if name[:2] == 'r:'})
            sweeps.append(from_columns(columns, settings))
        else:
            for name, values in {**{k: [v] * len(rows) for k, v in settings.items()}, **columns}.items():
                table.setdefault(name, []).extend(values)
    return sweeps, [table] if table else []


def table(path, text):
    header, *rows = csv.reader(line for line in text.lower().splitlines() if ',' in line)
    return [], [{name: [float(row[k]) for row in rows] for k, name in enumerate(header)}]


def read(path):
    text = open(path, encoding='latin-1').read()
    extension = path.rsplit('.', 1)[1].lower()
    if 'BEGIN CH1_DATA' in text:
        text = re.sub(r'"(\w+),(\d)"', r'\1_\2', text)
    readers = dict(mdf=mdif, mdif=mdif, cit=citi, cti=citi, citi=citi, mdm=mdm, csv=table)
    sweeps, tables = readers.get(extension, touchstone)(path, text)
    return dict(sweeps=sweeps, tables=tables)


print(json.dumps([read(path) for path in sys.argv[1:]]))
